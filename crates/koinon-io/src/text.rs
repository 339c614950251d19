//! Lines of text, in whatever encoding and with whatever line ends they were saved.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input_file::InputFile;
use crate::{Error, Result};

/// The size of any line, and of any file that is held in memory whole.
pub(crate) const MOST_BYTES: u64 = 64 << 20;
pub(crate) const TOO_LARGE: &str = "is past the limit of 64 MiB";

/// A file's lines, each with its number.
pub(crate) struct LineReader {
    path: PathBuf,
    reader: Box<dyn BufRead>,
    /// Lines that lone carriage returns split off the last read.
    pending: VecDeque<String>,
    number: usize,
}

impl LineReader {
    pub(crate) fn open(input: &InputFile) -> Result<Self> {
        let (mut file, path) = (input.open()?, input.label());
        let mut start = Vec::new();
        (&mut file).take(4).read_to_end(&mut start).map_err(|e| Error::unreadable(path, e))?;
        let unmarked = match start[..] {
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => {
                let problem = "is a workbook or an archive that cannot be read here; save it as \
                               text, or a table as .xlsx";
                return Err(Error::in_file(path, problem));
            }
            [1..=255, 0, 1..=255, 0] => Some(UTF_16LE),
            [0, 1..=255, 0, 1..=255] => Some(UTF_16BE),
            _ => None,
        };
        let mut decoding = DecodeReaderBytesBuilder::new();
        decoding.encoding(unmarked).utf8_passthru(true).strip_bom(true);
        let reader = Box::new(BufReader::new(decoding.build(Cursor::new(start).chain(file))));
        Ok(Self { path: path.into(), reader, pending: VecDeque::new(), number: 0 })
    }

    fn fill(&mut self) -> Result<()> {
        let mut bytes = Vec::new();
        let read = (&mut self.reader).take(MOST_BYTES).read_until(b'\n', &mut bytes);
        if read.map_err(|error| Error::unreadable(&self.path, error))? == 0 {
            return Ok(());
        }
        if bytes.contains(&0) {
            let problem =
                "is not text in UTF-8, UTF-16 or Windows-1252. If it is compressed, unpack it";
            return Err(Error::in_file(&self.path, problem));
        }
        if bytes.len() as u64 == MOST_BYTES {
            return Err(Error::at_line(&self.path, self.number + 1, TOO_LARGE));
        }
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        // Old Windows programs end a file with Ctrl-Z.
        let text = text.trim_end_matches(['\n', '\r', '\x1a']).trim_start_matches('\u{feff}');
        self.pending.extend(text.split('\r').map(String::from));
        Ok(())
    }
}

impl Iterator for LineReader {
    type Item = Result<(usize, String)>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.pending.is_empty()
            && let Err(error) = self.fill()
        {
            return Some(Err(error));
        }
        self.number += 1;
        self.pending.pop_front().map(|line| Ok((self.number, line)))
    }
}

/// A whole file, with every line ended by a line feed.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    // A result may be past the limit on what people write, and must open all the same.
    let file = InputFile::at(path);
    if file.size() >= Some(MOST_BYTES) && file.starts_with(b"{\"format\":") {
        return std::fs::read_to_string(path).map_err(|error| Error::unreadable(path, error));
    }
    join_lines(path, LineReader::open(&file)?)
}

/// The `lines` of a file, each ended by a line feed.
pub(crate) fn join_lines(
    path: &Path,
    lines: impl Iterator<Item = Result<(usize, String)>>,
) -> Result<String> {
    let mut text = String::new();
    for line in lines {
        text.extend([&line?.1, "\n"]);
        if text.len() as u64 > MOST_BYTES {
            return Err(Error::in_file(path, TOO_LARGE));
        }
    }
    Ok(text)
}

pub(crate) fn read_json(path: &Path) -> Result<serde_json::Value> {
    parse_json(path, &read_text(path)?)
}

pub(crate) fn parse_json(path: &Path, text: &str) -> Result<serde_json::Value> {
    serde_json::from_str(text)
        .map_err(|error| Error::in_file(path, format!("is not JSON: {error}")))
}
