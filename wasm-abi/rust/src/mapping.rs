//! Starting the module, and telling the host what it offers.

use crate::call::{hold_until_next_call, Entry, Form};
use crate::cell::Cell;
use crate::error::Error;
use crate::host;
use crate::object::{Object, ObjectType};
use crate::value::Value;
use crate::write::ToScript;
use crate::writer::Writer;
use std::any::TypeId;
use std::cell::RefCell;
use std::fmt::Display;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const ABI_VERSION: i64 = 1;

static ADDRESS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static TYPES: RefCell<Vec<TypeId>> = const { RefCell::new(Vec::new()) };
}

/// The place of a type in the mapping. The host refuses an object of one that has none.
pub(crate) fn index_of_type(wanted: TypeId) -> usize {
    TYPES.with(|types| types.borrow().iter().position(|&id| id == wanted)).unwrap_or(usize::MAX)
}

#[derive(Default)]
pub struct Mapping {
    writer: Writer,
    functions: Vec<Cell>,
    types: Vec<Cell>,
    properties: Vec<(&'static str, Cell)>,
}

fn signature(parameters: &[(&str, Form)], result: &str) -> String {
    let required = parameters.iter().rposition(|(_, form)| matches!(form, Form::Required(_)));
    let mut listed = Vec::new();
    for (index, (name, form)) in parameters.iter().enumerate() {
        listed.push(match form {
            Form::Optional(of) if Some(index) > required => format!("{name}?: {of}"),
            Form::Optional(of) | Form::Required(of) => format!("{name}: {of}"),
            Form::Rest(of) => format!("...{name}: {of}"),
            Form::Hidden => continue,
        });
    }
    format!("({}) -> {result}", listed.join(", "))
}

/// The first paragraph of a doc comment.
fn summary(doc: &[&str]) -> String {
    let lines = doc.iter().flat_map(|part| part.split('\n')).map(|line| line.trim().trim_start_matches("* "));
    let paragraph = lines.skip_while(|line| line.is_empty()).take_while(|line| !matches!(*line, "" | "*"));
    paragraph.collect::<Vec<_>>().join(" ")
}

impl Mapping {
    pub fn function(
        &mut self,
        (name, kind, doc): (&str, Option<&str>, &[&str]),
        parameters: &[(&str, Form)],
        result: String,
        entry: Entry,
    ) {
        let writer = &mut self.writer;
        let fields = [
            ("name", name.write(writer)),
            ("kind", kind.write(writer)),
            ("fn", (entry as usize).write(writer)),
            ("signature", signature(parameters, &result).write(writer)),
            ("doc", summary(doc).write(writer)),
        ];
        self.functions.push(writer.dict(&fields));
    }

    pub fn property(&mut self, name: &'static str, value: impl ToScript) {
        self.properties.push((name, value.give(&mut self.writer)));
    }

    pub fn object<T: ObjectType>(&mut self, display: Option<Entry>) {
        TYPES.with(|types| types.borrow_mut().push(TypeId::of::<T>()));
        let drop: Entry = |mut call| {
            call.argument::<Object<T>>("self")?.take_back();
            call.finish(())
        };
        let writer = &mut self.writer;
        let fields = [
            ("name", T::NAME.write(writer)),
            ("display", display.map(|entry| entry as usize).write(writer)),
            ("drop", (drop as usize).write(writer)),
        ];
        self.types.push(writer.dict(&fields));
    }

    /// Takes the result of the `#[init]` function. An error fails the load.
    pub fn started(&mut self, outcome: impl ToScript) {
        if let Value::Error(Error { message, .. }) = Value::new(outcome) {
            host::stop(&message);
        }
    }
}

/// `(&Probe::<T>::NEW).display()` finds `Displayed` if `T` is `Display`, and `NotDisplayed` otherwise.
pub struct Probe<T>(PhantomData<T>);

impl<T> Probe<T> {
    pub const NEW: Self = Probe(PhantomData);
}

pub trait Displayed {
    fn display(&self) -> Option<Entry>;
}

impl<T: ObjectType + Display> Displayed for Probe<T> {
    fn display(&self) -> Option<Entry> {
        Some(|mut call| {
            let text = call.argument::<Object<T>>("self")?.describe(T::to_string);
            call.finish(text)
        })
    }
}

pub trait NotDisplayed {
    fn display(&self) -> Option<Entry> {
        None
    }
}

impl<T> NotDisplayed for &Probe<T> {}

fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let payload = panic.payload();
        let text = payload.downcast_ref::<&str>().copied();
        let message =
            text.or_else(|| payload.downcast_ref::<String>().map(String::as_str)).unwrap_or("panic");
        host::stop(&panic.location().map_or_else(|| message.into(), |place| format!("{message} at {place}")));
    }));
}

/// The body of `scruff_init`.
pub fn start(name: &str, describe: fn(&mut Mapping)) {
    report_panics();
    let mut mapping = Mapping::default();
    describe(&mut mapping);
    let Mapping { mut writer, functions, types, properties } = mapping;
    let fields = [
        ("abi", ABI_VERSION.write(&mut writer)),
        ("name", name.write(&mut writer)),
        ("functions", writer.array(&functions)),
        ("types", writer.array(&types)),
        ("properties", writer.dict(&properties)),
    ];
    let whole = writer.dict(&fields);
    ADDRESS.store(writer.array(&[whole]).ptr(), Relaxed);
    hold_until_next_call(writer);
    host::flush_output();
}

#[no_mangle]
extern "C" fn getFunctionsMapping() -> usize {
    ADDRESS.load(Relaxed)
}

/// Unless something calls the constructors, the linker has every export run them, on each call.
#[cfg(target_arch = "wasm32")]
#[no_mangle]
unsafe extern "C" fn _initialize() {
    extern "C" {
        fn __wasm_call_ctors();
    }
    __wasm_call_ctors();
}

/// The one export that the author's crate must make. Made here, it is right in every edition.
#[doc(hidden)]
#[macro_export]
macro_rules! export_init {
    ($name:expr, $describe:expr) => {
        #[no_mangle]
        extern "C" fn scruff_init() -> i32 {
            $crate::glue::start($name, $describe);
            0
        }
    };
}
