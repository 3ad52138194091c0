//! Message digests and HMACs, behind the libraries md5, sha, crypto and uuid.
//!
//! A digest starts from the name of an algorithm, from `hmac(Algorithm, Key)`, or from the handle of one
//! that is under way. A handle never changes: adding to it makes another.

use std::fmt::Write;

use hmac::digest::{FixedOutput, Update};
use hmac::{Hmac, KeyInit};

use super::arguments::{Held, Kind, Out, take};
use super::text::{BYTES_PER_INFERENCE, proper_text};
use crate::error::Throw;
use crate::limits::poll;
use crate::machine::Machine;
use crate::term::{Atom, Blob, Cell, Handle, View};

/// The bytes that are digested between polls.
const STRIDE: usize = 1 << 14;

trait State: Send + Sync {
    fn add(&mut self, bytes: &[u8]);
    fn fork(&self) -> Box<dyn State>;
    fn finish(self: Box<Self>) -> Vec<u8>;
}

impl<T: Update + FixedOutput + Clone + Send + Sync + 'static> State for T {
    fn add(&mut self, bytes: &[u8]) {
        self.update(bytes);
    }

    fn fork(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }

    fn finish(self: Box<Self>) -> Vec<u8> {
        self.finalize_fixed().to_vec()
    }
}

struct Digest(Box<dyn State>);

impl Blob for Digest {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Digest {
    const NAME: &'static str = "digest";
}

fn begin(algorithm: Atom, key: Option<&[u8]>) -> Result<Box<dyn State>, Throw> {
    macro_rules! plain_or_keyed {
        ($hash:ty) => {
            match key {
                None => Box::new(<$hash>::default()),
                Some(key) => Box::new(Hmac::<$hash>::new_from_slice(key).expect("a key has any length")),
            }
        };
    }
    Ok(match &*algorithm.text() {
        "md5" => plain_or_keyed!(md5::Md5),
        "sha1" => plain_or_keyed!(sha1::Sha1),
        "sha224" => plain_or_keyed!(sha2::Sha224),
        "sha256" => plain_or_keyed!(sha2::Sha256),
        "sha384" => plain_or_keyed!(sha2::Sha384),
        "sha512" => plain_or_keyed!(sha2::Sha512),
        _ => return Err(Throw::domain("algorithm", algorithm)),
    })
}

fn octets(text: &str) -> Result<Vec<u8>, Throw> {
    text.chars().map(|c| u8::try_from(c).map_err(|_| Throw::representation("encoding"))).collect()
}

fn resume(m: &Machine, from: Cell) -> Result<Box<dyn State>, Throw> {
    match m.graph().view(from) {
        View::Compound(functor, &[algorithm, key]) if functor.name().text() == "hmac" => {
            begin(take(m, algorithm)?, Some(&octets(&proper_text(m.graph(), key)?)?))
        }
        View::Handle(_) => Ok(take::<Held<Digest>>(m, from)?.0.fork()),
        _ => begin(take(m, from)?, None),
    }
}

fn extended(m: &mut Machine, from: Cell, data: Cell, encoding: Atom) -> Result<Box<dyn State>, Throw> {
    let mut state = resume(m, from)?;
    let text = proper_text(m.graph(), data)?;
    let converted = match &*encoding.text() {
        "utf8" => None,
        "octet" => Some(octets(&text)?),
        _ => return Err(Throw::domain("encoding", encoding)),
    };
    for chunk in converted.as_deref().unwrap_or(text.as_bytes()).chunks(STRIDE) {
        poll()?;
        state.add(chunk);
    }
    let length = text.len();
    drop(text);
    m.spend(length / BYTES_PER_INFERENCE);
    Ok(state)
}

pub(super) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::with_capacity(2 * bytes.len()), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    })
}

builtins! {
    #[name = "$digest_add"]
    fn digest_add(m: &mut Machine, from: Cell, data: Cell, encoding: Atom, digest: Out) -> Outcome {
        let state = extended(m, from, data, encoding)?;
        let size = size_of_val(&*state);
        digest.unify(m, Handle::owning(Digest(state), size))
    }

    #[name = "$digest_bytes"]
    fn digest_bytes(m: &mut Machine, from: Cell, data: Cell, encoding: Atom, bytes: Out) -> Outcome {
        let value = extended(m, from, data, encoding)?.finish();
        bytes.unify(m, value.into_iter().map(i64::from).collect::<Vec<_>>())
    }

    #[name = "$digest_hex"]
    fn digest_hex(m: &mut Machine, from: Cell, data: Cell, encoding: Atom, hex: Out) -> Outcome {
        let value = extended(m, from, data, encoding)?.finish();
        hex.unify(m, hexadecimal(&value).as_str())
    }
}
