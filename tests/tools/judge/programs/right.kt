fun numbers() = readLine()!!.split(" ").map { it.toLong() }

fun main() {
    val (n, t) = numbers()
    val lights = (1..n).map { numbers() }
    val gaps = numbers() + 0L
    var best = Long.MAX_VALUE
    for (start in 0 until t) {
        var clock = start
        for ((i, light) in lights.withIndex()) {
            val second = (clock + light[1]) % t
            if (second >= light[0]) clock += t - second
            clock += gaps[i]
        }
        best = minOf(best, clock - start)
    }
    println(best)
}
