#[scruff::module]
mod echo_rust {
    use scruff::{Error, Func, Result, Value};
    use std::collections::BTreeMap;

    /// Decodes a value and encodes it again.
    pub fn echo(value: Value) -> Value {
        value
    }

    /// Passes a value to the script, and its answer back.
    pub fn relay(f: Func, value: Value) -> Result<Value> {
        f.call(value)
    }

    #[object]
    pub struct Token;

    impl Token {
        pub fn new() -> Token {
            Token
        }
    }

    pub enum Shape {
        Rect(i32, i32),
    }

    /// The value of a test vector, made with the SDK's conversions.
    pub fn sample(name: &str) -> Value {
        match name {
            "true" => Value::new(true),
            "smallest int" => Value::new(i64::MIN),
            "negative zero" => Value::new(-0.0),
            "non-ascii" => Value::new("é€😀"),
            "bytes" => Value::new(b"\x00\xff\x7f\x80"),
            "array" => Value::new((1, 2.5, 'x', ())),
            "dict" => Value::new(BTreeMap::from([("a", Value::new(1)), ("b", Value::new(["c"]))])),
            "struct" => Value::Struct(
                "Point".into(),
                vec![("x".into(), Value::new(0.5)), ("y".into(), Value::new(-2))],
            ),
            "enum case" => Value::new(Shape::Rect(3, 4)),
            "error with a code" => Value::new(Error::new("bad", 42)),
            "ints" => Value::new(vec![1, -1, i64::MAX]),
            "floats" => Value::new([0.5f32, -0.0, 2.0]),
            _ => Value::new(None::<bool>),
        }
    }
}
