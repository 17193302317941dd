//! The blocks of a PBF file. osmpbf can neither unpack lz4 nor pass over a block that it does not know.

use osmpbf::{Blob, BlobReader};
use protobuf::{CodedOutputStream, Message, UnknownValueRef, well_known_types::empty::Empty};

use crate::error::{Error, Result};

pub(super) const HEADER: &str = "OSMHeader";
pub(super) const DATA: &str = "OSMData";
/// The format's own limit.
const MOST_BYTES: usize = 32 << 20;

// The numbers of the fields of a block's header, and of its body.
const LABEL: u32 = 1;
const BODY_SIZE: u32 = 3;
const RAW: u32 = 1;
const RAW_SIZE: u32 = 2;
const LZ4: u32 = 6;
const UNREAD_PACKINGS: [(u32, &str); 3] = [(4, "lzma"), (5, "bzip2"), (7, "zstd")];

pub(super) struct Block<'a> {
    pub label: String,
    whole: &'a [u8],
    body: &'a [u8],
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("is a truncated or damaged PBF file ({cause}); copy it again, or convert it with `osmium cat`"))
}

/// The fields of any message, by number.
struct Fields(Empty);

impl Fields {
    fn bytes(&self, number: u32) -> Option<&[u8]> {
        let Some(UnknownValueRef::LengthDelimited(bytes)) = self.0.unknown_fields().get(number) else { return None };
        Some(bytes)
    }

    fn size(&self, number: u32) -> Option<usize> {
        let Some(UnknownValueRef::Varint(size)) = self.0.unknown_fields().get(number) else { return None };
        size.try_into().ok().filter(|&size| size <= MOST_BYTES)
    }
}

/// It ends after the first error.
pub(super) fn blocks(mut bytes: &[u8]) -> impl Iterator<Item = Result<Block<'_>>> {
    std::iter::from_fn(move || {
        let block = (!bytes.is_empty()).then(|| Block::first_of(bytes))?;
        bytes = block.as_ref().map_or(&[], |block| &bytes[block.whole.len()..]);
        Some(block.ok_or_else(|| damaged("a block is cut short or too large")))
    })
}

impl<'a> Block<'a> {
    fn first_of(bytes: &'a [u8]) -> Option<Self> {
        let (&[0, 0, high, low], rest) = bytes.split_first_chunk()? else { return None };
        let (header, rest) = rest.split_at_checked(u16::from_be_bytes([high, low]).into())?;
        let fields = Fields(Empty::parse_from_bytes(header).ok()?);
        let body = rest.get(..fields.size(BODY_SIZE)?)?;
        let label = String::from_utf8_lossy(fields.bytes(LABEL)?).into();
        Some(Self { label, whole: &bytes[..4 + header.len() + body.len()], body })
    }

    /// The block as osmpbf can decode it.
    pub fn blob(&self) -> Result<Blob> {
        let fields = Fields(Empty::parse_from_bytes(self.body).map_err(damaged)?);
        if let Some((_, packing)) = UNREAD_PACKINGS.iter().find(|&&(number, _)| fields.bytes(number).is_some()) {
            return Err(Error::new(format!("is PBF packed with {packing}; write it again with zlib or lz4")));
        }
        let unpack = |packed| {
            let size = fields.size(RAW_SIZE).ok_or_else(|| damaged("a block has no size, or is too large"))?;
            self.holding(&lz4_flex::block::decompress(packed, size).map_err(damaged)?).map_err(damaged)
        };
        let unpacked = fields.bytes(LZ4).map(unpack).transpose()?;
        let blob = BlobReader::new(unpacked.as_deref().unwrap_or(self.whole)).next();
        blob.ok_or_else(|| damaged("a block is empty"))?.map_err(damaged)
    }

    /// A block with this one's label, and a body that is not packed.
    fn holding(&self, raw: &[u8]) -> protobuf::Result<Vec<u8>> {
        let body = message(|out| out.write_bytes(RAW, raw))?;
        let header = message(|out| {
            out.write_string(LABEL, &self.label)?;
            out.write_uint64(BODY_SIZE, body.len() as u64)
        })?;
        Ok([&(header.len() as u32).to_be_bytes()[..], &header, &body].concat())
    }
}

fn message(write: impl FnOnce(&mut CodedOutputStream<'_>) -> protobuf::Result<()>) -> protobuf::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut out = CodedOutputStream::vec(&mut bytes);
    write(&mut out).and_then(|()| out.flush())?;
    drop(out);
    Ok(bytes)
}
