use std::io::{stdin, Read};

#[cfg(ONLINE_JUDGE)]
fn main() {
    let mut text = String::new();
    stdin().read_to_string(&mut text).unwrap();
    let v: Vec<i64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let (n, t) = (v[0] as usize, v[1]);
    let trip = |start: i64| {
        (0..n).fold(start, |clock, i| {
            let second = (clock + v[3 + 2 * i]) % t;
            let wait = if second >= v[2 + 2 * i] { t - second } else { 0 };
            clock + wait + v.get(2 + 2 * n + i).unwrap_or(&0)
        }) - start
    };
    println!("{}", (0..t).map(trip).min().unwrap());
}
