//! The nodes of a mesh, from the binary PLY file in which GeoStudio keeps it.

use crate::model::Point;

/// `None` unless the nodes come before any list, and have an x and a y in double precision.
pub(super) fn nodes(bytes: &[u8]) -> Option<Vec<Point>> {
    const END: &[u8] = b"end_header";
    let end = bytes.windows(END.len()).take(1 << 16).position(|window| window == END)?;
    let header = std::str::from_utf8(&bytes[..end]).ok().filter(|header| header.contains("binary_little_endian"))?;
    let mut data = &bytes[end + bytes[end..].iter().position(|&byte| byte == b'\n')? + 1..];
    for element in header.split("\nelement ").skip(1) {
        let (name, count) = element.lines().next()?.trim().split_once(' ')?;
        let (mut stride, mut places) = (0, [None; 2]);
        for property in element.lines().filter_map(|line| line.trim().strip_prefix("property ")) {
            if let Some(axis) = ["double x", "double y"].iter().position(|known| *known == property) {
                places[axis] = Some(stride);
            }
            stride += size(property.split(' ').next()?)?;
        }
        let (own, rest) = data.split_at_checked(count.parse::<usize>().ok()?.checked_mul(stride)?)?;
        if name == "node" {
            let [x, y] = [places[0]?, places[1]?];
            let read = |row: &[u8], at: usize| {
                Some(f64::from_le_bytes(*row[at..].first_chunk()?)).filter(|it| it.abs() < 1e12)
            };
            return own.chunks(stride).map(|row| Some([read(row, x)?, read(row, y)?])).collect();
        }
        data = rest;
    }
    None
}

fn size(kind: &str) -> Option<usize> {
    match kind {
        "char" | "uchar" => Some(1),
        "short" | "ushort" => Some(2),
        "int" | "uint" | "float" => Some(4),
        "double" => Some(8),
        _ => None,
    }
}
