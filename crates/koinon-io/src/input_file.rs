//! The files that a model names: on the disk, or given with it as their content.
//!
//! Every reader of such a file opens it here. So a model with [`Attachments`] reaches no path.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Error, Result};

/// The content of files, by the names that a model gives them.
pub type Attachments = BTreeMap<String, Arc<[u8]>>;

/// Where the names in a model are looked up.
#[derive(Clone, Debug)]
pub(crate) enum Folder {
    Disk(PathBuf),
    Attached(Attachments),
}

/// The working folder.
impl Default for Folder {
    fn default() -> Self {
        Self::Disk(PathBuf::new())
    }
}

impl Folder {
    pub(crate) fn has(&self, name: &str) -> bool {
        match self {
            Self::Disk(folder) => folder.join(name).exists(),
            Self::Attached(files) => files.contains_key(name),
        }
    }

    /// One on the disk is not looked for until it is opened.
    pub(crate) fn file(&self, name: &str) -> Result<InputFile, String> {
        const REFUSAL: &str = "names a file, but the explorer reads none from the disk. \
                               Drop a file of that name on the page";
        let (path, content) = match self {
            Self::Disk(folder) => (folder.join(name), None),
            Self::Attached(files) => (name.into(), Some(files.get(name).ok_or(REFUSAL)?.clone())),
        };
        Ok(InputFile { name: name.into(), path, content })
    }
}

pub(crate) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

#[derive(Clone, Debug)]
pub(crate) struct InputFile {
    /// As the model spells it.
    pub(crate) name: String,
    path: PathBuf,
    content: Option<Arc<[u8]>>,
}

impl InputFile {
    pub(crate) fn at(path: &Path) -> Self {
        Self { name: path.display().to_string(), path: path.into(), content: None }
    }

    pub(crate) fn holding(name: &str, content: Arc<[u8]>) -> Self {
        Self { name: name.into(), path: name.into(), content: Some(content) }
    }

    /// For messages, and for its extension.
    pub(crate) fn label(&self) -> &Path {
        &self.path
    }

    /// `None` if it is attached.
    pub(crate) fn disk_path(&self) -> Option<&Path> {
        self.content.is_none().then_some(&self.path)
    }

    pub(crate) fn open(&self) -> Result<Box<dyn ReadSeek>> {
        Ok(match &self.content {
            Some(content) => Box::new(Cursor::new(content.clone())),
            None => {
                Box::new(File::open(&self.path).map_err(|why| Error::unreadable(&self.path, why))?)
            }
        })
    }

    /// In bytes. `None` for a pipe, which can be read only once.
    pub(crate) fn size(&self) -> Option<u64> {
        match &self.content {
            Some(content) => Some(content.len() as u64),
            None => self.path.metadata().ok().filter(|about| about.is_file()).map(|own| own.len()),
        }
    }

    pub(crate) fn starts_with<const N: usize>(&self, signature: &[u8; N]) -> bool {
        let mut start = [0; N];
        self.size().is_some()
            && self.open().is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
            && start == *signature
    }
}
