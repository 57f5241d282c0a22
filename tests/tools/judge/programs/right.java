package contest;

import java.util.Scanner;

/** Not a public class Named { like its file }. */
public class Road {
  public static class Light {
    long green, offset, gap;
  }

  static int deep(int depth) {
    return depth == 0 ? 0 : 1 + deep(depth - 1);
  }

  public static void main(String[] args) {
    if (System.getProperty("ONLINE_JUDGE") == null || deep(200000) == 0) return;
    Scanner in = new Scanner(System.in);
    Light[] lights = new Light[in.nextInt()];
    long t = in.nextLong(), best = Long.MAX_VALUE;
    for (int i = 0; i < lights.length; i++) {
      lights[i] = new Light();
      lights[i].green = in.nextLong();
      lights[i].offset = in.nextLong();
    }
    for (int i = 1; i < lights.length; i++) lights[i].gap = in.nextLong();
    for (long start = 0; start < t; start++) {
      long clock = start;
      for (Light light : lights) {
        clock += light.gap;
        long second = (clock + light.offset) % t;
        if (second >= light.green) clock += t - second;
      }
      best = Math.min(best, clock - start);
    }
    System.out.println(best);
  }
}
