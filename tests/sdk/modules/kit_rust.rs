//! What kit_as.ts offers, through the Rust SDK.
#![forbid(unsafe_code)]

#[scruff::module]
mod kit_rust {
    #![allow(non_upper_case_globals)]
    use scruff::{Error, Func, Rest, Result, Value, Vm};
    use std::cell::RefCell;
    use std::collections::HashMap;
    use std::fmt;
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

    static STARTS: AtomicU32 = AtomicU32::new(1);
    static DROPS: AtomicU32 = AtomicU32::new(0);
    thread_local!(static KEPT: RefCell<Option<Func>> = RefCell::new(None));

    pub const version: &str = "1.2";
    pub static primes: [i32; 3] = [2, 3, 5];

    #[init]
    fn start() {
        STARTS.fetch_add(10, Relaxed);
    }

    pub fn start_count() -> u32 {
        STARTS.load(Relaxed)
    }

    /// Adds two
    /// floats.
    ///
    /// This paragraph is not part of the doc line.
    pub fn add(a: f64, b: f64) -> f64 {
        a + b
    }

    pub const fn narrow(byte: u8) -> u8 {
        byte
    }

    pub fn greet(name: &str, greeting: Option<&str>, mark: Option<String>) -> String {
        format!("{}, {name}{}", greeting.unwrap_or("Hello"), mark.unwrap_or_default())
    }

    pub fn sum(first: f64, rest: Rest<f64>) -> f64 {
        first + rest.iter().sum::<f64>()
    }

    pub fn size(value: Value) -> usize {
        match value {
            Value::String(text) => text.len(),
            Value::Array(items) => items.len(),
            Value::Dict(pairs) => pairs.len(),
            _ => 0,
        }
    }

    pub fn check(n: i64) -> Result {
        if n < 0 {
            return Err(Error::new("negative", 7));
        }
        Ok(())
    }

    pub fn find<'a>(words: &[&'a str], prefix: &str) -> Option<&'a str> {
        words.iter().copied().find(|word| word.starts_with(prefix))
    }

    pub fn transpose(rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
    }

    pub fn doubled(mut counts: HashMap<String, i32>) -> HashMap<String, i32> {
        counts.values_mut().for_each(|count| *count *= 2);
        counts
    }

    pub fn reversed(data: &[u8]) -> Vec<u8> {
        data.iter().rev().copied().collect()
    }

    pub fn total(values: &[f64]) -> f64 {
        values.iter().fold(0.0, |total, value| total + value)
    }

    pub struct Point {
        pub x: f64,
        pub y: Option<f64>,
        pub next: Option<Box<Point>>,
    }

    pub fn mirror(point: Point) -> Point {
        Point { x: point.y.unwrap_or(5.0), y: Some(point.x), next: point.next }
    }

    pub fn shapes() -> [Value; 4] {
        let fields = [("x", Value::Float(1.5)), ("y", Value::Float(2.0)), ("next", Value::Null)];
        [
            Value::Variant("Some".into(), vec![Value::Int(1)]),
            Value::Variant("None".into(), vec![]),
            Value::Struct("Point".into(), fields.map(|(name, value)| (name.into(), value)).into()),
            Value::Null,
        ]
    }

    pub fn map_floats(values: Vec<f64>, f: Func) -> Result<Vec<f64>> {
        values.into_iter().map(|value| f.call(value)).collect()
    }

    /// The arguments must still be whole after the callback, whatever it made the module do.
    pub fn around(before: &str, f: Func, after: &str) -> Result<String> {
        let middle: String = f.call((before, 1))?;
        Ok(format!("{before}{middle}{after}"))
    }

    pub fn rescue(f: Func) -> String {
        f.call(()).map_or_else(|error| format!("rescued {error}"), |()| "fine".into())
    }

    pub fn keep(f: Func) {
        KEPT.with(|kept| kept.replace(Some(f)));
    }

    pub fn call_kept() -> Result<i64> {
        KEPT.with(|kept| kept.borrow().clone()).ok_or("none is kept")?.call(())
    }

    pub fn setting(vm: Vm, name: &str) -> Result<Value> {
        vm.global(name)
    }

    pub fn churn(megabytes: usize) -> Vec<u8> {
        vec![0xdd; megabytes << 20]
    }

    #[cfg(target_arch = "wasm32")]
    pub fn pages() -> usize {
        core::arch::wasm32::memory_size(0)
    }

    pub fn crash() -> ! {
        panic!("gave up")
    }

    pub fn drop_count() -> u32 {
        DROPS.load(Relaxed)
    }

    /// Counts up.
    #[object]
    pub struct Counter {
        label: String,
        count: i64,
    }

    impl Counter {
        pub fn new(label: String, count: Option<i64>) -> Self {
            Counter { label, count: count.unwrap_or(0) }
        }

        pub fn value(&self) -> i64 {
            self.count
        }

        pub fn bump(&mut self, steps: Rest<i64>) -> &mut Self {
            self.count += steps.iter().sum::<i64>();
            self
        }

        pub fn during(&self, f: Func) -> Result<&str> {
            f.call::<()>(())?;
            Ok(&self.label)
        }
    }

    impl fmt::Display for Counter {
        fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
            write!(f, "<{} at {}>", self.label, self.count)
        }
    }

    impl Drop for Counter {
        fn drop(&mut self) {
            DROPS.fetch_add(1, Relaxed);
        }
    }

    #[object]
    pub struct Gauge;

    impl Gauge {
        pub fn new() -> Gauge {
            Gauge
        }

        pub fn value(&self) -> i64 {
            -1
        }
    }
}
