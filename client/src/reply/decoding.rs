//! Undoes the compression and the character encoding of a document.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use mtconnect_runtime::support::decode_as;

use super::parts::BYTE_ORDER_MARK;
use crate::error::Cause;

/// The first bytes of gzip data. No XML or JSON starts like this, so `Content-Encoding` is not
/// needed.
const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

const UTF_16_MARKS: [&[u8]; 2] = [&[0xff, 0xfe], &[0xfe, 0xff]];

/// Decompresses and transcodes a document for its reader. The `limit` applies to the decompressed
/// size too.
pub fn decode(bytes: Vec<u8>, charset: Option<&str>, limit: usize) -> Result<Vec<u8>, Cause> {
    let bytes = if bytes.starts_with(GZIP_MAGIC) {
        decompress(&bytes, limit)?
    } else {
        bytes
    };
    Ok(charset
        .and_then(|charset| transcode(&bytes, charset))
        .unwrap_or(bytes))
}

fn decompress(bytes: &[u8], limit: usize) -> Result<Vec<u8>, Cause> {
    let mut plain: Vec<u8> = Vec::new();
    MultiGzDecoder::new(bytes)
        .take((limit as u64).saturating_add(1))
        .read_to_end(&mut plain)
        .map_err(|error| Cause::Unexpected(format!("the reply is broken gzip: {error}")))?;
    if plain.len() > limit {
        return Err(Cause::TooLarge(limit));
    }
    Ok(plain)
}

/// Converts a document from the `charset` of its reply to UTF-8. RFC 7303, section 3.2, ranks a
/// byte-order mark first, then the `charset`, and then the XML declaration. So the result gets a
/// byte-order mark, which overrules the declaration.
///
/// Returns `None` if the bytes need no change, or are not in that charset.
fn transcode(bytes: &[u8], charset: &str) -> Option<Vec<u8>> {
    let has_mark = bytes.starts_with(BYTE_ORDER_MARK)
        || UTF_16_MARKS.iter().any(|mark| bytes.starts_with(mark));
    if has_mark || bytes.is_ascii() {
        return None;
    }
    Some([BYTE_ORDER_MARK, decode_as(charset, bytes)?.as_bytes()].concat())
}
