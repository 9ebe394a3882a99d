//! The ways back into the script.

use crate::cell::{Cell, Tag};
use crate::error::{Error, Misfit};
use crate::host;
use crate::read::{reads, FromScript};
use crate::value::read_owned;
use crate::write::{writes, ToScript};
use crate::writer::Writer;
use std::rc::Rc;

#[derive(Debug, PartialEq, Eq)]
struct Retained(usize);

impl Drop for Retained {
    fn drop(&mut self) {
        unsafe { host::release(self.0) }
    }
}

/// Something of the host's: a function, its data or another module's object. It may be kept and given back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Handle(Rc<Retained>);

impl Handle {
    pub(crate) fn in_cell(cell: &Cell) -> Handle {
        unsafe { host::retain(cell.ptr()) };
        Handle(Rc::new(Retained(cell.ptr())))
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Cell {
        writer.keep(self.clone());
        Cell::new(Tag::Ref, 0, self.0 .0, 0)
    }
}

/// A function of the script's. It may be kept.
#[derive(Clone, Debug)]
pub struct Func(Handle);

impl Func {
    /// Calls it with one value, with a tuple or a [`Rest`](crate::Rest) of them, or with `()` for none.
    ///
    /// Its error, if returned unchanged, goes on in the script as the same error.
    pub fn call<R: for<'a> FromScript<'a>>(&self, arguments: impl ToScript) -> Result<R, Error> {
        let mut writer = Writer::default();
        let array = arguments.give_arguments(&mut writer);
        writer.hand_over();
        host::flush_output();
        let mut answer = Cell::NULL;
        unsafe { host::call(self.0 .0 .0, array.ptr(), array.children().len(), &mut answer) };
        read_owned(&answer)
    }
}

impl<'a> FromScript<'a> for Func {
    reads!("func", |cell, _| match cell.tag {
        Tag::Ref => Ok(Func(Handle::in_cell(cell))),
        _ => Err(Misfit::of("func", cell)),
    });
}

impl ToScript for Func {
    writes!("func", |func, writer| func.0.write(writer));
}

/// The running program. A parameter of this type is supplied by the runtime, and scripts do not see it.
#[derive(Clone, Copy, Debug)]
pub struct Vm;

impl Vm {
    /// A global of the program, or an error if there is none or the module was not granted `vm`.
    pub fn global<T: for<'a> FromScript<'a>>(self, name: &str) -> Result<T, Error> {
        let mut answer = Cell::NULL;
        unsafe { host::global(name.as_ptr(), name.len(), &mut answer) };
        read_owned(&answer)
    }

    /// Writes a line to the runtime's error stream.
    pub fn log(self, line: &str) {
        unsafe { host::log(line.as_ptr(), line.len()) }
    }
}
