//! One call from the host: its arguments, and its result.

use crate::cell::{slice_at, Cell, Tag};
use crate::error::Misfit;
use crate::func::Vm;
use crate::host;
use crate::object::{Object, ObjectType};
use crate::read::FromScript;
use crate::reader::Reader;
use crate::write::{give_items, writes, ToScript};
use crate::writer::Writer;
use std::alloc::{alloc, dealloc, Layout};
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// As the last parameter, it takes the rest of the arguments. Given to a callback, it is spread.
#[derive(Clone, Debug)]
pub struct Rest<T>(pub Vec<T>);

impl<T> Deref for Rest<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Rest<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> IntoIterator for Rest<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<T: ToScript> ToScript for Rest<T> {
    writes!(T::LIST, |rest, writer| rest.0.write(writer), rest.0.give(writer));

    fn give_arguments(self, writer: &mut Writer) -> Cell {
        give_items(self.into_iter(), writer)
    }
}

/// How a signature shows a parameter, and its type there.
pub enum Form {
    Required(String),
    Optional(String),
    Rest(String),
    Hidden,
}

#[cfg_attr(
    target_env = "p1",
    diagnostic::on_unimplemented(
        message = "A script cannot give a module a `{Self}`",
        note = "Take an object as `&T`, `&mut T` or `Object<T>`, and derive `scruff::Data` for a struct or an enum."
    )
)]
pub trait Parameter<'a>: Sized {
    fn form() -> Form;

    /// Takes its cells from the front of the arguments.
    fn take(arguments: &mut &'a [Cell], reader: &'a Reader) -> Result<Self, Misfit>;
}

impl<'a, T: FromScript<'a>> Parameter<'a> for T {
    fn form() -> Form {
        T::missing().map_or(Form::Required as fn(_) -> _, |_| Form::Optional)(T::type_name())
    }

    fn take(arguments: &mut &'a [Cell], reader: &'a Reader) -> Result<T, Misfit> {
        let (cell, others) = arguments.split_first().unwrap_or((&Cell::NULL, &[]));
        *arguments = others;
        T::read(cell, reader)
    }
}

impl<'a, T: FromScript<'a>> Parameter<'a> for Rest<T> {
    fn form() -> Form {
        Form::Rest(T::type_name())
    }

    fn take(arguments: &mut &'a [Cell], reader: &'a Reader) -> Result<Self, Misfit> {
        let cells = std::mem::take(arguments);
        (0..cells.len()).map(|index| reader.item(cells, index)).collect::<Result<_, _>>().map(Rest)
    }
}

impl Parameter<'_> for Vm {
    fn form() -> Form {
        Form::Hidden
    }

    fn take(_: &mut &[Cell], _: &Reader) -> Result<Vm, Misfit> {
        Ok(Vm)
    }
}

pub struct Call<'a> {
    arguments: &'a [Cell],
    reader: &'a Reader,
    writer: &'a mut Writer,
}

/// A function of the mapping. Its number there is its address.
pub type Entry = fn(Call) -> Result<Cell, Misfit>;

impl<'a> Call<'a> {
    pub fn argument<T: Parameter<'a>>(&mut self, name: &str) -> Result<T, Misfit> {
        T::take(&mut self.arguments, self.reader).map_err(|misfit| misfit.within(format_args!("{name}")))
    }

    /// Empties the object of a method that takes `self`, once the other arguments are known to fit.
    pub fn use_up<T: ObjectType>(&self, object: Object<T>) -> Result<T, Misfit> {
        object.take().map_err(|misfit| misfit.within(format_args!("self")))
    }

    pub fn finish<T: ToScript>(self, result: T) -> Result<Cell, Misfit> {
        Ok(result.give(self.writer))
    }
}

thread_local! {
    /// The host reads a result after the call has returned.
    static LAST_RESULT: RefCell<Writer> = RefCell::default();
}

pub(crate) fn hold_until_next_call(mut writer: Writer) {
    writer.hand_over();
    LAST_RESULT.with(|last| last.replace(writer));
}

#[no_mangle]
#[allow(improper_ctypes_definitions)] // The host only hands back the number.
unsafe extern "C" fn scruff_call(entry: Entry, argv: usize, argc: usize, ret: *mut Cell) {
    hold_until_next_call(Writer::default());
    let mut writer = Writer::default();
    let outcome =
        entry(Call { arguments: slice_at(argv, argc), reader: &Reader::new(), writer: &mut writer });
    *ret = outcome.unwrap_or_else(|misfit| writer.text(Tag::Rejected, &misfit.about_argument()));
    hold_until_next_call(writer);
    host::flush_output();
}

/// A block for the host opens with its layout, which Rust needs in order to free it.
const HEADER: usize = 16;

#[no_mangle]
unsafe extern "C" fn scruff_alloc(size: usize) -> *mut u8 {
    let layout = match Layout::from_size_align(size.saturating_add(HEADER), HEADER) {
        Ok(layout) if layout.size() <= isize::MAX as usize => layout,
        _ => return std::ptr::null_mut(),
    };
    let block = alloc(layout);
    if block.is_null() {
        return block;
    }
    block.cast::<Layout>().write(layout);
    block.add(HEADER)
}

#[no_mangle]
unsafe extern "C" fn scruff_free(memory: *mut u8) {
    let block = memory.sub(HEADER);
    dealloc(block, block.cast::<Layout>().read());
}
