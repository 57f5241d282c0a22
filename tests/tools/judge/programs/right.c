#include <stdio.h>

int n, t, green[99], offset[99], gap[99];

int main(void) {
#ifdef ONLINE_JUDGE
  scanf("%d %d", &n, &t);
#endif
  for (int i = 0; i < n; i++) scanf("%d %d", green + i, offset + i);
  for (int i = 0; i < n - 1; i++) scanf("%d", gap + i);
  long long best = 1LL << 60;
  for (int start = 0; start < t; start++) {
    long long clock = start;
    for (int i = 0; i < n; i++) {
      long long second = (clock + offset[i]) % t;
      if (second >= green[i]) clock += t - second;
      clock += gap[i];
    }
    if (clock - start < best) best = clock - start;
  }
  printf("%lld\n", best);
}
