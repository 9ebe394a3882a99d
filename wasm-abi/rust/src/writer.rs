//! Memory for cells on their way out.

use crate::cell::{Cell, Packed, Tag};
use crate::object::AnyObject;
use crate::write::ToScript;
use std::any::Any;
use std::mem::{size_of, size_of_val};
use std::ptr;

const CHUNK_WORDS: usize = 256;
/// Data up to this size is copied, which is quicker than keeping its owner.
const SMALL_BYTES: usize = 1024;

/// Owns all that its cells point to.
#[derive(Default)]
pub struct Writer {
    /// None is ever filled past its capacity, so none moves.
    chunks: Vec<Vec<u64>>,
    owners: Vec<Box<dyn Any>>,
    objects: Vec<AnyObject>,
}

impl Writer {
    fn reserve<T>(&mut self, count: usize) -> *mut T {
        let words = (count.checked_mul(size_of::<T>()).expect("the value is too large") + 7) / 8;
        if self.chunks.last().map_or(true, |chunk| chunk.capacity() - chunk.len() < words) {
            self.chunks.push(Vec::with_capacity(words.max(CHUNK_WORDS)));
        }
        let last = self.chunks.len() - 1;
        let chunk = &mut self.chunks[last];
        let start = chunk.len();
        chunk.resize(start + words, 0);
        unsafe { chunk.as_mut_ptr().add(start).cast() }
    }

    /// The address of a copy.
    fn store<T: Copy>(&mut self, items: &[T]) -> usize {
        let to = self.reserve(items.len());
        unsafe { ptr::copy_nonoverlapping(items.as_ptr(), to, items.len()) };
        to as usize
    }

    pub(crate) fn text(&mut self, tag: Tag, text: &str) -> Cell {
        Cell::new(tag, text.len(), self.store(text.as_bytes()), 0)
    }

    pub(crate) fn copied<T: Packed>(&mut self, items: &[T]) -> Cell {
        Cell::new(T::TAG, items.len(), self.store(items), 0)
    }

    pub(crate) fn moved<T: Packed>(&mut self, tag: Tag, items: Vec<T>) -> Cell {
        if size_of_val(&items[..]) <= SMALL_BYTES {
            return Cell::new(tag, items.len(), self.store(&items), 0);
        }
        let cell = Cell::new(tag, items.len(), items.as_ptr() as usize, 0);
        self.keep(items);
        cell
    }

    pub(crate) fn keep(&mut self, owner: impl Any) {
        self.owners.push(Box::new(owner));
    }

    /// A collection in which each item gives `N` cells: two for a dict's pair.
    pub(crate) fn collection<T, const N: usize>(
        &mut self,
        tag: Tag,
        items: impl ExactSizeIterator<Item = T>,
        mut write: impl FnMut(T, &mut Writer) -> [Cell; N],
    ) -> Cell {
        let len = items.len();
        let to = self.reserve::<[Cell; N]>(len);
        for (index, item) in items.take(len).enumerate() {
            let cells = write(item, self);
            unsafe { to.add(index).write(cells) };
        }
        Cell::new(tag, len, to as usize, 0)
    }

    pub(crate) fn named(&mut self, cell: Cell, name: &str) -> Cell {
        let name = name.write(self);
        cell.with_aux(self.store(&[name]))
    }

    pub(crate) fn array(&mut self, items: &[Cell]) -> Cell {
        Cell::new(Tag::Array, items.len(), self.store(items), 0)
    }

    pub fn dict(&mut self, fields: &[(&str, Cell)]) -> Cell {
        self.collection(Tag::Dict, fields.iter(), |(name, value), writer| [name.write(writer), *value])
    }

    pub fn variant(&mut self, name: &str, values: &[Cell]) -> Cell {
        let cell = Cell::new(Tag::Variant, values.len(), self.store(values), 0);
        self.named(cell, name)
    }

    pub(crate) fn object(&mut self, object: AnyObject) -> Cell {
        let cell = object.cell();
        self.objects.push(object);
        cell
    }

    /// The host is about to read the cells, and will from then on hold the objects in them.
    pub(crate) fn hand_over(&mut self) {
        self.objects.drain(..).for_each(AnyObject::hand_over);
    }
}
