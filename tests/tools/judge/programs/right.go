package main

import "fmt"

func main() {
	var n, t int
	fmt.Scan(&n, &t)
	green, offset, gap := make([]int, n), make([]int, n), make([]int, n)
	for i := range green {
		fmt.Scan(&green[i], &offset[i])
	}
	for i := 0; i < n-1; i++ {
		fmt.Scan(&gap[i])
	}
	best := 1 << 60
	for start := 0; start < t; start++ {
		clock := start
		for i := range green {
			if second := (clock + offset[i]) % t; second >= green[i] {
				clock += t - second
			}
			clock += gap[i]
		}
		if clock-start < best {
			best = clock - start
		}
	}
	fmt.Println(best)
}
