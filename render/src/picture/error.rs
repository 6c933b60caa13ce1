//! Why a picture was not prepared. Want of memory is kept apart from a fault of the file.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use greenbar_page::Resource;

use crate::memory::{check_available, shortage};

#[derive(Debug)]
pub(crate) enum PictureError {
    /// The file cannot be used. The words are the end of a sentence that begins "NAME is left out:".
    Unusable(String),
    /// Memory was refused or ran out. That says nothing about the file, and ends the document.
    Memory(io::Error),
}

impl PictureError {
    /// A decoder's complaint about the content of a file.
    pub fn damaged(cause: impl Display) -> PictureError {
        format!("it is damaged ({cause}); copy the file again in binary mode, or save it as PNG").into()
    }

    /// An allocation failed. [`run_step`] adds the file's name.
    pub fn out_of_memory() -> PictureError {
        PictureError::Memory(io::ErrorKind::OutOfMemory.into())
    }
}

impl From<String> for PictureError {
    fn from(cause: String) -> PictureError {
        PictureError::Unusable(cause)
    }
}

impl From<&str> for PictureError {
    fn from(cause: &str) -> PictureError {
        PictureError::Unusable(cause.into())
    }
}

/// Decoders and encoders read and write only memory here, so any other failure comes from the file's content.
impl From<io::Error> for PictureError {
    fn from(error: io::Error) -> PictureError {
        match error.kind() {
            io::ErrorKind::OutOfMemory => PictureError::Memory(error),
            _ => PictureError::damaged(error),
        }
    }
}

/// An empty buffer with room for `bytes`. Unlike `Vec::with_capacity`, it does not end the process if there is none.
pub(crate) fn buffer_for(bytes: u64) -> Result<Vec<u8>, PictureError> {
    let mut buffer = Vec::new();
    let bytes = usize::try_from(bytes).unwrap_or(usize::MAX);
    buffer.try_reserve_exact(bytes).map_err(|_| PictureError::out_of_memory())?;
    Ok(buffer)
}

/// Runs a step that reads a user's file and takes up to `peak` bytes. A decoder that panics on a damaged file costs
/// only that picture.
pub(crate) fn run_step<T>(
    file: &Resource,
    peak: u64,
    step: impl FnOnce() -> Result<T, PictureError>,
) -> Result<T, PictureError> {
    let doing = || format!("prepare {}", file.name());
    check_available(peak, doing).map_err(PictureError::Memory)?;
    let outcome = catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(|cause| {
        let words = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        let is_shortage = words.is_some_and(|words| words.contains("alloc") || words.contains("OutOfMemory"));
        Err(if is_shortage { PictureError::out_of_memory() } else { "it is damaged".into() })
    });
    match outcome {
        Ok(made) => Ok(made),
        Err(PictureError::Memory(_)) => Err(PictureError::Memory(shortage(peak, &doing()))),
        Err(unusable) => {
            // Some decoders report a failed allocation as bad data, so the file is blamed only if memory is there.
            check_available(peak, doing).map_err(PictureError::Memory)?;
            Err(unusable)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(peak: u64, step: fn() -> Result<(), PictureError>) -> PictureError {
        run_step(&Resource::new("A.png", b"\x89PNG".to_vec()).unwrap(), peak, step).unwrap_err()
    }

    #[test]
    fn want_of_memory_is_never_called_damage() {
        for failure in [
            outcome(u64::MAX, || Ok(())),
            outcome(0, || buffer_for(u64::MAX).map(drop)),
            outcome(0, || Err(io::Error::from(io::ErrorKind::OutOfMemory).into())),
            outcome(0, || panic!("libdeflate_alloc_compressor returned NULL")),
        ] {
            let PictureError::Memory(error) = failure else { panic!("{failure:?}") };
            assert_eq!(error.kind(), io::ErrorKind::OutOfMemory);
            assert!(error.to_string().starts_with("there is not enough memory to prepare A.png"), "{error}");
        }
        assert!(matches!(outcome(0, || panic!("index out of bounds")), PictureError::Unusable(_)));
    }
}
