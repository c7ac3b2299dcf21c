//! The zip archive, and the XML in it, that xlsx and ods workbooks are made of.

use std::io::{self, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use super::refusal;
use super::workbook::unreadable;
use crate::model::Error;

pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;

/// Unpacks every part to measure it, because the sizes that an archive declares may be false.
pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>, Error> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        left -= io::copy(&mut part.take(left), &mut io::sink()).map_err(unreadable)?;
        if left == 0 {
            return Err(refusal(format!("the workbook unpacks to over the limit of {} MiB", MAX_UNPACKED_BYTES >> 20)));
        }
    }
    Ok(archive)
}

/// The text of the part with this name, if there is one.
pub(super) fn part(archive: &mut Archive, name: &str) -> Result<Option<String>, Error> {
    archive.by_name(name).ok().map(io::read_to_string).transpose().map_err(unreadable)
}

/// The value of an attribute, whatever its prefix.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found =
        element.attributes().with_checks(false).flatten().find(|found| found.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
