//! Writes Parquet one row group at a time.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

use koinon::{Cell, Column};
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::ColumnWriter::{
    ByteArrayColumnWriter, DoubleColumnWriter, Int64ColumnWriter,
};
use parquet::data_type::ByteArray;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use serde::Serialize;

use super::metadata;

/// About 40 MB of buffers. Smaller groups would make the file's footer grow faster.
const VALUES_PER_GROUP: usize = 1 << 22;

/// One column of the row group at hand. Only the list of the column's kind is used.
#[derive(Clone, Default)]
struct Buffer {
    counts: Vec<i64>,
    numbers: Vec<f64>,
    texts: Vec<ByteArray>,
    /// One for each row with a value, and zero for each without.
    levels: Vec<i16>,
}

pub(super) struct ParquetWriter<W: Write = File> {
    writer: SerializedFileWriter<W>,
    buffers: Vec<Buffer>,
    rows: usize,
}

impl<W: Write + Send> ParquetWriter<W> {
    pub(super) fn new(file: W, columns: &[Column]) -> io::Result<Self> {
        let field = |column: &Column| {
            let (physical, logical) = match column {
                Column::Count(_) => (Physical::INT64, None),
                Column::Number(_) => (Physical::DOUBLE, None),
                Column::Text(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            };
            let field =
                Type::primitive_type_builder(column.name(), physical).with_logical_type(logical);
            field.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
        };
        let fields = columns.iter().map(field).collect::<Result<_>>()?;
        let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true);
        let writer = SerializedFileWriter::new(file, schema.into(), properties.build().into());
        let buffers = vec![Buffer::default(); columns.len()];
        Ok(Self { writer: writer.map_err(to_io_error)?, buffers, rows: 0 })
    }

    pub(super) fn write_row<'a>(
        &mut self,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) -> io::Result<()> {
        for (buffer, cell) in self.buffers.iter_mut().zip(cells) {
            buffer.levels.push(i16::from(cell != Cell::Missing));
            match cell {
                Cell::Count(count) => {
                    buffer.counts.push(count.try_into().map_err(io::Error::other)?)
                }
                Cell::Number(number) => buffer.numbers.push(number),
                Cell::Text(text) => buffer.texts.push(text.into()),
                Cell::Missing => {}
            }
        }
        self.rows += 1;
        if self.rows * self.buffers.len() >= VALUES_PER_GROUP {
            self.write_group().map_err(to_io_error)?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> Result<()> {
        let (mut group, mut buffers) = (self.writer.next_row_group()?, self.buffers.iter_mut());
        while let (Some(mut column), Some(buffer)) = (group.next_column()?, buffers.next()) {
            let Buffer { counts, numbers, texts, levels } = buffer;
            match column.untyped() {
                Int64ColumnWriter(writer) => writer.write_batch(counts, Some(levels), None),
                DoubleColumnWriter(writer) => writer.write_batch(numbers, Some(levels), None),
                ByteArrayColumnWriter(writer) => writer.write_batch(texts, Some(levels), None),
                _ => unreachable!("the schema has no other type"),
            }?;
            column.close()?;
            counts.clear();
            numbers.clear();
            texts.clear();
            levels.clear();
        }
        self.rows = 0;
        group.close().map(drop)
    }

    /// A document of more than `most_bytes` goes after the rows, where other readers pass over it.
    pub(super) fn finish(
        mut self,
        document: &(impl Serialize + ?Sized),
        most_bytes: usize,
    ) -> io::Result<()> {
        if self.rows > 0 {
            self.write_group().map_err(to_io_error)?;
        }
        let offset = self.writer.bytes_written() as u64;
        let document =
            metadata::of(document, most_bytes, offset, &mut |bytes| self.writer.write_all(bytes))?;
        self.writer.append_key_value_metadata(KeyValue::new(metadata::KEY.into(), document));
        self.writer.close().map(drop).map_err(to_io_error)
    }
}

/// Keeps the system's own words for a full disk.
fn to_io_error(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => io::Error::other(cause),
        other => other.into(),
    }
}
