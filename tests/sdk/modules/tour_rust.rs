//! What only the Rust SDK has, for rust.test.js.

#[derive(scruff::Data, Clone, Copy)]
pub enum Color {
    Red = 1 << 2,
    Green,
}

#[inline(never)]
fn share(amount: i64, heads: i64) -> i64 {
    amount / heads
}

#[scruff::module]
mod tour {
    use super::Color;
    use scruff::{Func, Object, Rest, Result, Value, Vm};
    use std::collections::{BTreeMap, BTreeSet, HashMap};

    pub const LIMITS: (u8, [f32; 2]) = {
        let least = 1;
        (least, [0.5, 2.0])
    };

    #[allow(non_upper_case_globals)]
    pub const result: bool = true;

    pub enum Shape {
        Dot,
        Circle(f64),
        Rect { width: u32, height: u32 },
    }

    pub fn turn(shape: Shape) -> Shape {
        match shape {
            Shape::Rect { width, height } => Shape::Rect { width: height, height: width },
            other => other,
        }
    }

    pub fn other(color: Color) -> Color {
        [Color::Green, Color::Red][color as usize - 4]
    }

    pub fn r#type(
        (key, [x, y]): (char, [i8; 2]),
        _: Option<bool>,
        last: BTreeSet<u16>,
    ) -> (String, i8, usize) {
        (key.to_string(), x + y, last.len())
    }

    pub fn invert(map: HashMap<i64, &str>) -> BTreeMap<&str, i64> {
        map.into_iter().map(|(key, value)| (value, key)).collect()
    }

    pub fn parse(text: &str) -> Result<i64, std::num::ParseIntError> {
        text.parse()
    }

    pub fn parse_all(texts: Rest<&str>) -> Vec<Result<i64>> {
        texts.iter().map(|text| Ok(text.parse()?)).collect()
    }

    pub fn spread(f: Func, values: Vec<Value>) -> Result<Vec<Vec<u16>>> {
        f.call(Rest(values))
    }

    pub fn say(vm: Vm, f: Func) -> Result<bool> {
        print!("a");
        f.call::<()>(())?;
        print!("c");
        vm.log("careful");
        Ok(std::time::SystemTime::now() > std::time::UNIX_EPOCH)
    }

    pub fn per_head(heads: i64) -> i64 {
        super::share(100, heads) + 1
    }

    #[cfg(target_os = "none")]
    pub fn absent(_: Unknown) {}

    #[object]
    #[derive(Default)]
    pub struct Node {
        /// What it is called.
        pub name: String,
        children: Vec<Object<Node>>,
        spare: Option<Box<Node>>,
    }

    impl Node {
        pub fn new(name: String) -> Result<Self, &'static str> {
            (!name.is_empty()).then(|| Node { name, ..Node::default() }).ok_or("a node needs a name")
        }

        pub fn many(names: Vec<String>) -> Result<Vec<Node>, &'static str> {
            names.into_iter().map(Node::new).collect()
        }

        pub fn adopt(&mut self, child: Object<Node>) {
            self.children.push(child);
        }

        pub fn children(&self) -> &[Object<Self>] {
            &self.children
        }

        pub fn rename_after(&mut self, other: Option<&Self>) {
            self.name = other.map_or("nobody".into(), |other| other.name.clone());
        }

        pub fn visit(&mut self, f: Func) -> Result {
            f.call(&*self)
        }

        pub fn spare(&mut self) -> &Node {
            self.spare.get_or_insert_with(Box::default)
        }

        pub fn finish(self, times: u8) -> String {
            self.name.repeat(times.into())
        }
    }

    impl std::fmt::Display for Node {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "<{}>", self.name)
        }
    }
}
