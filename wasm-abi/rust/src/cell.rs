//! One value as the ABI lays it out.

use std::{slice, str};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Tag {
    Null,
    Bool,
    Int,
    Float,
    String,
    Bytes,
    Array,
    Dict,
    Struct,
    Variant,
    Error,
    Object,
    Ref,
    Ints,
    Floats,
    Rejected,
}

/// The fields are words, and not `u32`, so that `Value` also converts in a crate's own 64-bit tests.
#[derive(Clone, Copy)]
#[repr(C)]
struct Words {
    ptr: usize,
    aux: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Content {
    int: i64,
    float: f64,
    words: Words,
}

/// Its pointers are valid for as long as it is borrowed: it is the host's, or that of a living `Writer`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Cell {
    pub(crate) tag: Tag,
    len: u32,
    content: Content,
}

impl Cell {
    pub(crate) const NULL: Cell = Cell::new(Tag::Null, 0, 0, 0);

    pub(crate) const fn new(tag: Tag, len: usize, ptr: usize, aux: usize) -> Cell {
        Cell { tag, len: len as u32, content: Content { words: Words { ptr, aux } } }
    }

    pub(crate) fn of_int(int: i64) -> Cell {
        Cell { tag: Tag::Int, len: 0, content: Content { int } }
    }

    pub(crate) fn of_float(float: f64) -> Cell {
        Cell { tag: Tag::Float, len: 0, content: Content { float } }
    }

    pub(crate) fn with_aux(self, aux: usize) -> Cell {
        Cell::new(self.tag, self.len as usize, self.ptr(), aux)
    }

    pub(crate) fn int(&self) -> i64 {
        unsafe { self.content.int }
    }

    pub(crate) fn float(&self) -> f64 {
        unsafe { self.content.float }
    }

    pub(crate) fn ptr(&self) -> usize {
        unsafe { self.content.words.ptr }
    }

    pub(crate) fn aux(&self) -> usize {
        unsafe { self.content.words.aux }
    }

    /// What it points to, if it has this tag.
    pub(crate) fn packed<T: Packed>(&self) -> Option<&[T]> {
        (self.tag == T::TAG).then(|| unsafe { slice_at(self.ptr(), self.len as usize) })
    }

    /// A string's text or an error's message.
    pub(crate) fn text(&self) -> &str {
        let len = if matches!(self.tag, Tag::String | Tag::Error) { self.len } else { 0 };
        // The host writes nothing but UTF-8.
        unsafe { str::from_utf8_unchecked(slice_at(self.ptr(), len as usize)) }
    }

    /// A collection's cells. A dict's keys and values alternate.
    pub(crate) fn children(&self) -> &[Cell] {
        let count = match self.tag {
            Tag::Array | Tag::Variant => self.len,
            Tag::Dict | Tag::Struct => self.len * 2,
            _ => 0,
        };
        unsafe { slice_at(self.ptr(), count as usize) }
    }

    /// The name of a struct or a variant, and otherwise of the type.
    pub(crate) fn name(&self) -> &str {
        match self.tag {
            Tag::Struct | Tag::Variant => unsafe { (*(self.aux() as *const Cell)).text() },
            Tag::Null => "null",
            Tag::Bool => "bool",
            Tag::Int => "int",
            Tag::Float => "float",
            Tag::String => "string",
            Tag::Bytes => "bytes",
            Tag::Array | Tag::Ints | Tag::Floats => "array",
            Tag::Dict => "dict",
            Tag::Error | Tag::Rejected => "error",
            Tag::Object => crate::object::type_name_in(self),
            Tag::Ref => "handle",
        }
    }
}

/// The ABI lets the pointer to no items be anything, and Rust does not.
pub(crate) unsafe fn slice_at<'a, T>(address: usize, len: usize) -> &'a [T] {
    if len == 0 {
        &[]
    } else {
        slice::from_raw_parts(address as *const T, len)
    }
}

/// An item that lies in a cell's data exactly as it does in a slice.
pub(crate) trait Packed: Copy + 'static {
    const TAG: Tag;
}

impl Packed for u8 {
    const TAG: Tag = Tag::Bytes;
}

impl Packed for i64 {
    const TAG: Tag = Tag::Ints;
}

impl Packed for f64 {
    const TAG: Tag = Tag::Floats;
}
