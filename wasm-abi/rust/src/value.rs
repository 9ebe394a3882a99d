use crate::cell::{Cell, Tag};
use crate::error::{Error, Misfit};
use crate::func::Handle;
use crate::object::AnyObject;
use crate::read::{reads, FromScript};
use crate::reader::Reader;
use crate::write::{give_pairs, writes, ToScript};
use crate::writer::Writer;

/// Any value of the script's, copied into the module.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(String),
    Bytes(Vec<u8>),
    Array(Vec<Value>),
    Dict(Vec<(String, Value)>),
    /// Its name and its fields.
    Struct(String, Vec<(String, Value)>),
    /// `Ok`, `Err`, `Some`, `None` or `Enum::Case`, and its values.
    Variant(String, Vec<Value>),
    /// As a result it is raised in the script, and inside one it becomes `Err(message)`.
    Error(Error),
    Object(AnyObject),
    Handle(Handle),
    /// An array to the script. One that a script passes as a `Value` is always `Array`.
    Ints(Vec<i64>),
    /// As `Ints`.
    Floats(Vec<f64>),
}

impl Value {
    /// Converts as a result is converted.
    pub fn new(value: impl ToScript) -> Value {
        let mut writer = Writer::default();
        Value::in_cell(&value.give(&mut writer))
    }

    /// Converts as for a parameter of type `T`.
    pub fn to<T: for<'a> FromScript<'a>>(&self) -> Result<T, Error> {
        let mut writer = Writer::default();
        read_owned(&self.write(&mut writer))
    }

    /// The value under a key of a dict, or in a field of a struct.
    pub fn get(&self, key: &str) -> Option<&Value> {
        match self {
            Value::Dict(pairs) | Value::Struct(_, pairs) => {
                pairs.iter().find(|(name, _)| name == key).map(|(_, value)| value)
            }
            _ => None,
        }
    }

    fn in_cell(cell: &Cell) -> Value {
        match cell.tag {
            Tag::Array => Value::Array(items_in(cell)),
            Tag::Dict => Value::Dict(pairs_in(cell)),
            Tag::Struct => Value::Struct(cell.name().into(), pairs_in(cell)),
            Tag::Variant => Value::Variant(cell.name().into(), items_in(cell)),
            _ => Value::in_leaf(cell),
        }
    }

    /// It is apart to keep the frames of the recursion small, since values nest 2,000 deep.
    #[inline(never)]
    fn in_leaf(cell: &Cell) -> Value {
        match cell.tag {
            Tag::Bool => Value::Bool(cell.ptr() != 0),
            Tag::Int => Value::Int(cell.int()),
            Tag::Float => Value::Float(cell.float()),
            Tag::String => Value::String(cell.text().into()),
            Tag::Bytes => Value::Bytes(cell.packed().unwrap_or_default().into()),
            Tag::Ints => Value::Ints(cell.packed().unwrap_or_default().into()),
            Tag::Floats => Value::Floats(cell.packed().unwrap_or_default().into()),
            Tag::Error => Value::Error(Error::in_cell(cell)),
            Tag::Ref => Value::Handle(Handle::in_cell(cell)),
            _ => AnyObject::in_cell(cell).map_or(Value::Null, Value::Object),
        }
    }
}

fn items_in(cell: &Cell) -> Vec<Value> {
    let mut items = Vec::with_capacity(cell.children().len());
    for child in cell.children() {
        items.push(Value::in_cell(child));
    }
    items
}

fn pairs_in(cell: &Cell) -> Vec<(String, Value)> {
    let mut pairs = Vec::with_capacity(cell.children().len() / 2);
    for pair in cell.children().chunks_exact(2) {
        let key = if pair[0].tag == Tag::Int { pair[0].int().to_string() } else { pair[0].text().into() };
        pairs.push((key, Value::in_cell(&pair[1])));
    }
    pairs
}

/// Reads a value that outlasts its cell, or gives the error that the cell holds.
pub(crate) fn read_owned<T: for<'a> FromScript<'a>>(cell: &Cell) -> Result<T, Error> {
    if cell.tag == Tag::Error {
        return Err(Error::in_cell(cell));
    }
    T::read(cell, &Reader::new()).map_err(Misfit::into_error)
}

impl<'a> FromScript<'a> for Value {
    reads!("any", |cell, _| Ok(Value::in_cell(cell)));
}

impl ToScript for Value {
    writes!("any", |value, writer| match value {
        Value::Null => Cell::NULL,
        Value::Bool(truth) => truth.write(writer),
        Value::Int(int) => int.write(writer),
        Value::Float(float) => float.write(writer),
        Value::String(text) => text.write(writer),
        Value::Bytes(bytes) => bytes.write(writer),
        Value::Array(items) => items.write(writer),
        Value::Dict(pairs) => give_pairs(Tag::Dict, pairs.iter().map(|(key, value)| (key, value)), writer),
        Value::Struct(name, fields) => {
            let cell = give_pairs(Tag::Struct, fields.iter().map(|(key, value)| (key, value)), writer);
            writer.named(cell, name)
        }
        Value::Variant(name, values) => {
            let cell = writer.collection(Tag::Variant, values.iter(), |value, writer| [value.write(writer)]);
            writer.named(cell, name)
        }
        Value::Error(error) => error.write(writer),
        Value::Object(object) => writer.object(object.clone()),
        Value::Handle(handle) => handle.write(writer),
        Value::Ints(ints) => ints.write(writer),
        Value::Floats(floats) => floats.write(writer),
    });
}
