//! The library that is embedded in the crate: Prolog source, read once by the process on first use.
//!
//! ```text
//! system/       built in: together these files are the module `system`
//! standard/     the general libraries, most of them named as in SWI-Prolog
//! streams/      generators and lazy lists
//! fluents/      sources and sinks
//! search/       fair search
//! functional/   lazy functions
//! common/       parts that libraries of several subjects include
//! ```
//!
//! A file `subject/name.pl` that declares a module is `library(name)`.

#[cfg(test)]
mod tests;

use std::sync::{LazyLock, OnceLock};

use hashbrown::HashMap;

use crate::builtins;
use crate::limits::exempt;
use crate::load::read_image;
use crate::program::{Image, Library, Source};
use crate::term::{Functor, Name};

pub(crate) static SOURCES: &[Source] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// The libraries that need `use_module/1`. Any other loads when one of its exports is first called.
const NOT_AUTOLOADED: &[&str] = &[
    "apply_macros",
    "dcg/basics",
    "dcg/high_order",
    "fair",
    "fluents",
    "functional",
    "http/dcg_basics",
    "http/json",
    "http/json_convert",
    "lazy_streams",
    "pio",
    "sequence",
    "toplevel",
];

/// The builtins and the Prolog source together.
pub(crate) struct Embedded;

/// Each index comes with a hold on its key's name, which keeps the key valid.
static NATIVES: LazyLock<HashMap<Functor, (u32, Name)>> = LazyLock::new(|| {
    let named = builtins::all().iter().map(|builtin| (Name::permanent(builtin.name), builtin.arity));
    (0..).zip(named).map(|(index, (name, arity))| (Functor::new(name.atom(), arity), (index, name))).collect()
});

/// A predicate's name and arity, and the position of the file that exports it.
type Export = (&'static str, usize, usize);

/// In order.
static EXPORTS: &[Export] = include!(concat!(env!("OUT_DIR"), "/exports.rs"));

/// The library that exports a predicate, if it loads on first use.
fn autoloading(&(_, _, position): &Export) -> Option<&'static str> {
    SOURCES[position].library_name().filter(|name| Embedded.autoloads(name))
}

/// The position of the file that declares `library(name)`.
fn find(name: &str) -> Option<usize> {
    SOURCES.iter().position(|source| source.library_name() == Some(name))
}

fn read(files: &[&Source]) -> Image {
    exempt(|| read_image(files, SOURCES, &|name| find(name).map(|position| &SOURCES[position])))
}

impl Library for Embedded {
    fn native(&self, functor: Functor) -> Option<u32> {
        NATIVES.get(&functor).map(|(index, _)| *index)
    }

    fn natives(&self) -> Vec<Functor> {
        NATIVES.keys().copied().collect()
    }

    fn system(&self) -> &'static Image {
        static SYSTEM: LazyLock<Image> = LazyLock::new(|| {
            read(&SOURCES.iter().filter(|source| source.path.starts_with("system/")).collect::<Vec<_>>())
        });
        &SYSTEM
    }

    fn image(&self, name: &str) -> Option<&'static Image> {
        static IMAGES: LazyLock<Vec<OnceLock<Image>>> =
            LazyLock::new(|| SOURCES.iter().map(|_| OnceLock::new()).collect());
        find(name).map(|position| IMAGES[position].get_or_init(|| read(&[&SOURCES[position]])))
    }

    fn autoloader(&self, functor: Functor) -> Option<&'static str> {
        let name = functor.name().text();
        let wanted = (&*name, functor.arity());
        let first = EXPORTS.partition_point(|&(name, arity, _)| (name, arity) < wanted);
        EXPORTS[first..].iter().take_while(|&&(name, arity, _)| (name, arity) == wanted).find_map(autoloading)
    }

    fn autoloads(&self, name: &str) -> bool {
        !NOT_AUTOLOADED.contains(&name)
    }

    fn sources(&self) -> &'static [Source] {
        SOURCES
    }

    fn autoloadable(&self) -> Vec<Functor> {
        // These holds keep the functors valid.
        static NAMES: LazyLock<Vec<(Name, usize)>> = LazyLock::new(|| {
            let exports = EXPORTS.iter().filter(|export| autoloading(export).is_some());
            exports.map(|&(name, arity, _)| (Name::permanent(name), arity)).collect()
        });
        NAMES.iter().map(|(name, arity)| Functor::new(name.atom(), *arity)).collect()
    }
}
