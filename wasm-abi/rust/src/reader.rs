//! What reading needs besides the cell: an owner for whatever the values borrow.

use crate::cell::{Cell, Tag};
use crate::error::Misfit;
use crate::object::AnyObject;
use crate::read::FromScript;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::mem::transmute;

trait Anything {}
impl<T> Anything for T {}

struct Kept {
    /// For the guard of an object's borrow: the address of the value, and the object.
    lent: Option<(usize, AnyObject)>,
    value: Box<dyn Anything>,
}

thread_local! {
    /// Calls nest, so all readers share one stack.
    static KEPT: RefCell<Vec<Kept>> = const { RefCell::new(Vec::new()) };
}

/// Values that are read may borrow from it until it is dropped.
pub struct Reader {
    mark: usize,
    same_thread: PhantomData<*const ()>,
}

impl Reader {
    pub(crate) fn new() -> Reader {
        Reader { mark: KEPT.with(|kept| kept.borrow().len()), same_thread: PhantomData }
    }

    #[allow(clippy::mut_from_ref)] // Each call gives a new allocation.
    pub(crate) fn keep<'a, T: 'a>(&'a self, value: T, lent: Option<(usize, AnyObject)>) -> &'a mut T {
        let value: Box<dyn Anything + 'a> = Box::new(value);
        // What the value borrows is the cells, or was kept earlier, and so outlasts it.
        let value: Box<dyn Anything> = unsafe { transmute(value) };
        KEPT.with(|kept| {
            let mut kept = kept.borrow_mut();
            let index = kept.len();
            kept.push(Kept { lent, value });
            unsafe { &mut *(&mut *kept[index].value as *mut dyn Anything as *mut T) }
        })
    }

    /// Reads the item `index` of an array, a tuple or a variant.
    pub fn item<'a, T: FromScript<'a>>(&'a self, cells: &'a [Cell], index: usize) -> Result<T, Misfit> {
        T::read(&cells[index], self).map_err(|misfit| misfit.within(format_args!("[{index}]")))
    }

    /// Reads one field of a struct, from a dict or a script's struct.
    pub fn field<'a, T: FromScript<'a>>(&'a self, cell: &'a Cell, name: &str) -> Result<T, Misfit> {
        let found = match pairs(cell)?.find(|pair| pair[0].text() == name) {
            Some(pair) => T::read(&pair[1], self),
            None => T::missing().ok_or_else(|| Misfit::because("is missing".into())),
        };
        found.map_err(|misfit| misfit.within(format_args!(".{name}")))
    }

    /// The values of a variant, if it has this name.
    pub fn case<'a>(&self, cell: &'a Cell, name: &str, count: usize) -> Result<Option<&'a [Cell]>, Misfit> {
        if cell.tag != Tag::Variant || cell.name() != name {
            return Ok(None);
        }
        exactly(count, name, cell.children()).map(Some)
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let next = |kept: &RefCell<Vec<Kept>>| {
            let mut kept = kept.borrow_mut();
            (kept.len() > self.mark).then(|| kept.pop())?
        };
        // A value's own `drop` may call the script, so the stack is not borrowed meanwhile.
        while let Some(Kept { lent, value }) = KEPT.with(next) {
            drop(value);
            drop(lent);
        }
    }
}

/// The object that a reference points into, if a call in progress has borrowed it.
pub(crate) fn lent_object<T: 'static>(value: &T) -> Option<AnyObject> {
    KEPT.with(|kept| {
        let kept = kept.borrow();
        let mut lent = kept.iter().rev().filter_map(|kept| kept.lent.as_ref());
        let found = lent.find(|(address, object)| *address == value as *const T as usize && object.is::<T>());
        found.map(|(_, object)| object.clone())
    })
}

pub(crate) fn pairs(cell: &Cell) -> Result<impl Iterator<Item = &[Cell]>, Misfit> {
    match cell.tag {
        Tag::Dict | Tag::Struct => Ok(cell.children().chunks_exact(2)),
        _ => Err(Misfit::of("dict", cell)),
    }
}

pub(crate) fn exactly<'a>(count: usize, name: &str, cells: &'a [Cell]) -> Result<&'a [Cell], Misfit> {
    if cells.len() == count {
        Ok(cells)
    } else {
        Err(wrong_length(count, name, cells.len()))
    }
}

pub(crate) fn wrong_length(count: usize, name: &str, found: usize) -> Misfit {
    Misfit::new(&format!("{name} of length {count}"), &format_args!("length {found}"))
}
