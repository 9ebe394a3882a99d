//! Values that stay in the module while scripts refer to them.

use crate::cell::{Cell, Tag};
use crate::error::{Error, Misfit};
use crate::mapping::index_of_type;
use crate::read::{reads, FromScript};
use crate::reader::{lent_object, Reader};
use crate::write::{writes, ToScript};
use crate::writer::Writer;
use std::any::{Any, TypeId};
use std::cell::{Ref, RefCell, RefMut};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

/// A type that is marked `#[object]`.
pub trait ObjectType: 'static {
    const NAME: &'static str;
}

struct Slot {
    type_id: TypeId,
    type_name: &'static str,
    /// Whether one of the counted references is the host's. It drops an object once, however often given it.
    host_holds: std::cell::Cell<bool>,
    /// None once a method has taken `self`.
    value: RefCell<Option<Box<dyn Any>>>,
}

fn slot_in(cell: &Cell) -> Option<&Slot> {
    (cell.tag == Tag::Object).then(|| unsafe { &*(cell.ptr() as *const Slot) })
}

pub(crate) fn type_name_in(cell: &Cell) -> &str {
    slot_in(cell).map_or("object", |slot| slot.type_name)
}

/// An object of any of the module's types.
#[derive(Clone)]
pub struct AnyObject(Rc<Slot>);

impl AnyObject {
    pub fn downcast<T: ObjectType>(self) -> Option<Object<T>> {
        self.is::<T>().then(|| Object(self, PhantomData))
    }

    pub(crate) fn is<T: 'static>(&self) -> bool {
        self.0.type_id == TypeId::of::<T>()
    }

    pub(crate) fn in_cell(cell: &Cell) -> Option<AnyObject> {
        slot_in(cell).map(|_| unsafe {
            Rc::increment_strong_count(cell.ptr() as *const Slot);
            AnyObject(Rc::from_raw(cell.ptr() as *const Slot))
        })
    }

    pub(crate) fn cell(&self) -> Cell {
        Cell::new(Tag::Object, 0, Rc::as_ptr(&self.0) as usize, index_of_type(self.0.type_id))
    }

    pub(crate) fn hand_over(self) {
        if !self.0.host_holds.replace(true) {
            std::mem::forget(self);
        }
    }
}

impl PartialEq for AnyObject {
    fn eq(&self, other: &AnyObject) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for AnyObject {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "<{}>", self.0.type_name)
    }
}

/// A counted reference to an object, which the module may keep. It is used as an `Rc<RefCell<T>>` is.
#[derive(Debug)]
pub struct Object<T>(AnyObject, PhantomData<T>);

impl<T: ObjectType> Object<T> {
    pub fn new(value: T) -> Object<T> {
        let slot = Slot {
            type_id: TypeId::of::<T>(),
            type_name: T::NAME,
            host_holds: false.into(),
            value: RefCell::new(Some(Box::new(value))),
        };
        Object(AnyObject(Rc::new(slot)), PhantomData)
    }

    /// Panics if it is borrowed mutably, or used up.
    #[track_caller]
    pub fn borrow(&self) -> Ref<'_, T> {
        or_panic::<T, _>(self.try_borrow())
    }

    /// Panics if it is borrowed, or used up.
    #[track_caller]
    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        or_panic::<T, _>(self.try_borrow_mut())
    }

    fn try_borrow(&self) -> Result<Ref<'_, T>, &'static str> {
        let value = self.0 .0.value.try_borrow().map_err(|_| IN_USE)?;
        Ref::filter_map(value, |value| value.as_ref()?.downcast_ref()).map_err(|_| USED_UP)
    }

    fn try_borrow_mut(&self) -> Result<RefMut<'_, T>, &'static str> {
        let value = self.0 .0.value.try_borrow_mut().map_err(|_| IN_USE)?;
        RefMut::filter_map(value, |value| value.as_mut()?.downcast_mut()).map_err(|_| USED_UP)
    }

    /// For a method that takes `self`.
    pub(crate) fn take(self) -> Result<T, Misfit> {
        drop(self.try_borrow_mut().map_err(unavailable::<T>)?);
        let value = self.0 .0.value.take().and_then(|value| value.downcast().ok());
        value.map(|value| *value).ok_or_else(|| unavailable::<T>(USED_UP))
    }

    /// The host lets go of its reference.
    pub(crate) fn take_back(self) {
        let AnyObject(slot) = self.0;
        if slot.host_holds.replace(false) {
            unsafe { Rc::decrement_strong_count(Rc::as_ptr(&slot)) };
        }
    }

    /// What prints.
    pub(crate) fn describe(&self, display: fn(&T) -> String) -> String {
        self.try_borrow().map_or_else(|state| format!("<{} ({state})>", T::NAME), |value| display(&value))
    }

    #[doc(hidden)]
    pub fn write_reference(value: &T, writer: &mut Writer) -> Cell {
        match lent_object(value) {
            Some(object) => writer.object(object),
            None => {
                let name = T::NAME;
                Error::from(format!(
                    "A script cannot refer to a {name} inside another value; keep it as an Object<{name}>"
                ))
                .write(writer)
            }
        }
    }
}

const IN_USE: &str = "in use";
const USED_UP: &str = "used up";

fn unavailable<T: ObjectType>(state: &str) -> Misfit {
    Misfit::because(format!("is a {} that is {state}", T::NAME))
}

#[track_caller]
fn or_panic<T: ObjectType, Guard>(borrowed: Result<Guard, &str>) -> Guard {
    match borrowed {
        Ok(guard) => guard,
        Err(state) => panic!("the {} is {state}", T::NAME),
    }
}

impl<T> Clone for Object<T> {
    fn clone(&self) -> Self {
        Object(self.0.clone(), PhantomData)
    }
}

impl<T> PartialEq for Object<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: ObjectType> ToScript for Object<T> {
    writes!(T::NAME, |object, writer| writer.object(object.0.clone()));
}

impl<'a, T: ObjectType> FromScript<'a> for Object<T> {
    reads!(T::NAME, |cell, _| {
        AnyObject::in_cell(cell).and_then(AnyObject::downcast).ok_or_else(|| Misfit::of(T::NAME, cell))
    });
}

/// Borrows an object for as long as the reader lives.
#[allow(clippy::mut_from_ref)] // Each call gives a new guard.
fn lend<'a, T: ObjectType, Guard: std::ops::Deref<Target = T> + 'a>(
    cell: &'a Cell,
    reader: &'a Reader,
    borrow: fn(&'a Object<T>) -> Result<Guard, &'static str>,
) -> Result<&'a mut Guard, Misfit> {
    let object = Object::<T>::read(cell, reader)?;
    // The guard points into the slot and not at `object`, and the reader keeps the slot for longer.
    let guard = borrow(unsafe { &*(&object as *const Object<T>) }).map_err(unavailable::<T>)?;
    let address = &*guard as *const T as usize;
    Ok(reader.keep(guard, Some((address, object.0))))
}

impl<'a, T: ObjectType> FromScript<'a> for &'a T {
    reads!(T::NAME, |cell, reader| Ok(&**lend(cell, reader, Object::try_borrow)?));
}

impl<'a, T: ObjectType> FromScript<'a> for &'a mut T {
    reads!(T::NAME, |cell, reader| Ok(&mut **lend(cell, reader, Object::try_borrow_mut)?));
}
