using System;

class Road {
    static void Main() {
        string[] words = Console.In.ReadToEnd().Split((char[])null, StringSplitOptions.RemoveEmptyEntries);
        long[] numbers = Array.ConvertAll(words, long.Parse);
        long n = numbers[0], t = numbers[1], best = long.MaxValue;
        for (long start = 0; start < t; start++) {
            long clock = start;
            for (long i = 0; i < n; i++) {
                if (i > 0) clock += numbers[2 * n + 1 + i];
                long second = (clock + numbers[2 * i + 3]) % t;
                if (second >= numbers[2 * i + 2]) clock += t - second;
            }
            best = Math.Min(best, clock - start);
        }
        Console.WriteLine(best);
    }
}
