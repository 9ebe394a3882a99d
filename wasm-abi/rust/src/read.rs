//! Cells to typed values.

use crate::cell::{Cell, Tag};
use crate::error::Misfit;
use crate::reader::{exactly, pairs, wrong_length, Reader};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::str::FromStr;

/// A type that a script's value converts to. It may borrow from the call for `'a`.
///
/// It is implemented by [`module`](crate::module) and by `#[derive(scruff::Data)]`, and not by hand.
// Only compilers that know `diagnostic` have this target.
#[cfg_attr(
    target_env = "p1",
    diagnostic::on_unimplemented(
        message = "A script cannot give a module a `{Self}`",
        note = "Take an object as `&T`, `&mut T` or `Object<T>`, and derive `scruff::Data` for a struct or an enum."
    )
)]
pub trait FromScript<'a>: Sized + 'a {
    /// What a signature calls a list of these.
    #[doc(hidden)]
    const LIST: &'static str = "array";

    #[doc(hidden)]
    fn type_name() -> String;

    #[doc(hidden)]
    fn read(cell: &'a Cell, reader: &'a Reader) -> Result<Self, Misfit>;

    /// What stands for an argument or a key that is left out.
    #[doc(hidden)]
    fn missing() -> Option<Self> {
        None
    }

    #[doc(hidden)]
    fn read_list(cell: &'a Cell, reader: &'a Reader) -> Result<Vec<Self>, Misfit> {
        read_items(cell, reader)
    }

    #[doc(hidden)]
    fn read_slice(cell: &'a Cell, reader: &'a Reader) -> Result<&'a [Self], Misfit> {
        Ok(reader.keep(Self::read_list(cell, reader)?, None))
    }
}

/// An array's cells, in whichever form it came.
fn items<'a>(cell: &'a Cell, reader: &'a Reader) -> Result<&'a [Cell], Misfit> {
    let unpacked: Vec<Cell> = match (cell.packed(), cell.packed()) {
        _ if cell.tag == Tag::Array => return Ok(cell.children()),
        (Some(ints), _) => ints.iter().copied().map(Cell::of_int).collect(),
        (_, Some(floats)) => floats.iter().copied().map(Cell::of_float).collect(),
        _ => return Err(Misfit::of("array", cell)),
    };
    Ok(reader.keep(unpacked, None))
}

fn read_items<'a, T: FromScript<'a>>(cell: &'a Cell, reader: &'a Reader) -> Result<Vec<T>, Misfit> {
    let cells = items(cell, reader)?;
    let mut list = Vec::with_capacity(cells.len());
    for index in 0..cells.len() {
        list.push(reader.item(cells, index)?);
    }
    Ok(list)
}

/// The two methods that every type has.
macro_rules! reads {
    ($name:expr, |$cell:ident, $reader:pat_param| $body:expr) => {
        fn type_name() -> String {
            $name.into()
        }

        fn read($cell: &'a $crate::cell::Cell, $reader: &'a $crate::reader::Reader) -> Result<Self, Misfit> {
            $body
        }
    };
}
pub(crate) use reads;

macro_rules! reads_in_place {
    () => {
        fn read_list(cell: &'a Cell, reader: &'a Reader) -> Result<Vec<Self>, Misfit> {
            cell.packed().map_or_else(|| read_items(cell, reader), |items| Ok(items.to_vec()))
        }

        fn read_slice(cell: &'a Cell, reader: &'a Reader) -> Result<&'a [Self], Misfit> {
            cell.packed().map_or_else(|| Ok(&reader.keep(read_items(cell, reader)?, None)[..]), Ok)
        }
    };
}

impl<'a> FromScript<'a> for () {
    // So `f.call::<()>` ignores the answer.
    reads!("any", |_cell, _| Ok(()));
}

impl<'a> FromScript<'a> for bool {
    reads!("bool", |cell, _| match cell.tag {
        Tag::Bool => Ok(cell.ptr() != 0),
        // Some of Ruff's predicates answer with 1 or 0.
        Tag::Int => Ok(cell.int() != 0),
        _ => Err(Misfit::of("bool", cell)),
    });
}

impl<'a> FromScript<'a> for i64 {
    const LIST: &'static str = "int[]";
    reads!("int", |cell, _| match cell.tag {
        Tag::Int => Ok(cell.int()),
        _ => Err(Misfit::of("int", cell)),
    });
    reads_in_place!();
}

impl<'a> FromScript<'a> for u64 {
    const LIST: &'static str = "int[]";
    reads!("int", |cell, reader| Ok(i64::read(cell, reader)? as u64));
}

#[cold]
fn out_of_range(int: i64, type_name: &str) -> Misfit {
    Misfit::because(format!("is {int}, which is out of range for {type_name}"))
}

macro_rules! narrow_ints {
    ($($type:ty: $list:literal { $($more:tt)* })*) => {$(
        impl<'a> FromScript<'a> for $type {
            const LIST: &'static str = $list;
            reads!("int", |cell, reader| {
                let int = i64::read(cell, reader)?;
                int.try_into().map_err(|_| out_of_range(int, stringify!($type)))
            });
            $($more)*
        }
    )*};
}

narrow_ints! {
    u8: "bytes" { reads_in_place!(); }
    i8: "int[]" {} i16: "int[]" {} i32: "int[]" {} isize: "int[]" {}
    u16: "int[]" {} u32: "int[]" {} usize: "int[]" {}
}

impl<'a> FromScript<'a> for f64 {
    const LIST: &'static str = "float[]";
    reads!("float", |cell, _| match cell.tag {
        Tag::Float => Ok(cell.float()),
        Tag::Int => Ok(cell.int() as f64),
        _ => Err(Misfit::of("float", cell)),
    });
    reads_in_place!();
}

impl<'a> FromScript<'a> for f32 {
    const LIST: &'static str = "float[]";
    reads!("float", |cell, reader| Ok(f64::read(cell, reader)? as f32));
}

impl<'a> FromScript<'a> for &'a str {
    reads!("string", |cell, _| match cell.tag {
        Tag::String => Ok(cell.text()),
        _ => Err(Misfit::of("string", cell)),
    });
}

impl<'a> FromScript<'a> for String {
    reads!("string", |cell, reader| <&str>::read(cell, reader).map(String::from));
}

impl<'a> FromScript<'a> for Cow<'a, str> {
    reads!("string", |cell, reader| <&str>::read(cell, reader).map(Cow::from));
}

impl<'a> FromScript<'a> for char {
    reads!("string", |cell, reader| {
        let text = <&str>::read(cell, reader)?;
        text.parse().map_err(|_| Misfit::new("one character", &text.chars().count()))
    });
}

impl<'a, T: FromScript<'a>> FromScript<'a> for Option<T> {
    reads!(nullable(T::type_name()), |cell, reader| match cell.tag {
        Tag::Null => Ok(None),
        _ => T::read(cell, reader).map(Some),
    });

    fn missing() -> Option<Self> {
        Some(None)
    }
}

pub(crate) fn nullable(name: String) -> String {
    if name == "any" || name.ends_with('?') {
        name
    } else {
        name + "?"
    }
}

impl<'a, T: FromScript<'a>> FromScript<'a> for Box<T> {
    reads!(T::type_name(), |cell, reader| T::read(cell, reader).map(Box::new));
}

impl<'a, T: FromScript<'a>> FromScript<'a> for Vec<T> {
    reads!(T::LIST, |cell, reader| T::read_list(cell, reader));
}

impl<'a, T: FromScript<'a>> FromScript<'a> for &'a [T] {
    reads!(T::LIST, |cell, reader| T::read_slice(cell, reader));
}

impl<'a, T: FromScript<'a>, const N: usize> FromScript<'a> for [T; N] {
    reads!(T::LIST, |cell, reader| {
        T::read_list(cell, reader)?.try_into().map_err(|list: Vec<T>| wrong_length(N, T::LIST, list.len()))
    });
}

impl<'a, T: FromScript<'a>> FromScript<'a> for VecDeque<T> {
    reads!("array", |cell, reader| T::read_list(cell, reader).map(Self::from));
}

impl<'a, T: FromScript<'a> + Ord> FromScript<'a> for BTreeSet<T> {
    reads!("array", |cell, reader| T::read_list(cell, reader).map(Self::from_iter));
}

impl<'a, T: FromScript<'a> + Hash + Eq, S: BuildHasher + Default + 'a> FromScript<'a> for HashSet<T, S> {
    reads!("array", |cell, reader| T::read_list(cell, reader).map(Self::from_iter));
}

/// A dict's keys come as text, whether or not the script wrote them as ints.
fn read_map<'a, K, V, Map>(cell: &'a Cell, reader: &'a Reader) -> Result<Map, Misfit>
where
    K: FromScript<'a>,
    V: FromScript<'a>,
    Map: FromIterator<(K, V)>,
{
    let has_int_keys = K::type_name() == "int";
    let read_pair = |pair: &'a [Cell]| {
        let text = pair[0].text();
        // "01" and "1" are two keys, and would become one.
        let int = has_int_keys.then(|| i64::from_str(text).ok().filter(|int| int.to_string() == text));
        let key = int.flatten().map_or(&pair[0], |int| reader.keep(Cell::of_int(int), None));
        let key =
            K::read(key, reader).map_err(|misfit| misfit.within(format_args!(" (its key {text:?})")))?;
        let value = V::read(&pair[1], reader).map_err(|misfit| misfit.within(format_args!("[{text:?}]")))?;
        Ok((key, value))
    };
    pairs(cell)?.map(read_pair).collect()
}

impl<'a, K: FromScript<'a> + Ord, V: FromScript<'a>> FromScript<'a> for BTreeMap<K, V> {
    reads!("dict", |cell, reader| read_map(cell, reader));
}

impl<'a, K, V, S> FromScript<'a> for HashMap<K, V, S>
where
    K: FromScript<'a> + Hash + Eq,
    V: FromScript<'a>,
    S: BuildHasher + Default + 'a,
{
    reads!("dict", |cell, reader| read_map(cell, reader));
}

macro_rules! tuple {
    ($($item:ident $index:tt)*) => {
        impl<'a, $($item: FromScript<'a>),*> FromScript<'a> for ($($item,)*) {
            reads!("array", |cell, reader| {
                let cells = exactly([$($index),*].len(), "array", items(cell, reader)?)?;
                Ok(($(reader.item(cells, $index)?,)*))
            });
        }
    };
}
crate::write::for_each_tuple!(tuple);
