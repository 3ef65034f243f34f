//! Where a flexible vertex format keeps each component.

use super::*;

const POSITION_BITS: u32 = 0x400e;
const KNOWN_BITS: u32 =
    POSITION_BITS | 0xff0 | D3DFVF_LASTBETA_UBYTE4 | D3DFVF_LASTBETA_D3DCOLOR | 0xffff_0000;

/// Offsets into a vertex, in 4-byte words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fvf {
    pub pretransformed: bool,
    pub normal: Option<u8>,
    pub point_size: Option<u8>,
    pub diffuse: Option<u8>,
    pub specular: Option<u8>,
    /// Each set's offset and its number of floats.
    pub coordinates: [Option<(u8, u8)>; MAX_STAGES],
    pub words: u8,
}

impl Fvf {
    /// The layout of `fvf`, or what is wrong with it.
    pub fn new(fvf: u32) -> Result<Self, &'static str> {
        let (pretransformed, mut words) = match fvf & POSITION_BITS {
            D3DFVF_XYZ => (false, 3),
            D3DFVF_XYZRHW => (true, 4),
            weighted @ D3DFVF_XYZB1..=D3DFVF_XYZB5 => (false, weighted as u8 / 2 + 1),
            0 => return Err("it has no position; set an FVF with D3DFVF_XYZ or D3DFVF_XYZRHW"),
            _ => return Err("its position must be D3DFVF_XYZ, D3DFVF_XYZB* or D3DFVF_XYZRHW"),
        };
        let sets = (fvf >> 8 & 0xf) as usize;
        if sets > MAX_STAGES {
            return Err("it has more than eight sets of texture coordinates");
        }
        if fvf & !KNOWN_BITS != 0 {
            return Err("it sets a reserved bit");
        }
        let mut take = |present: bool, size: u8| {
            present.then(|| {
                words += size;
                words - size
            })
        };
        let normal = take(fvf & D3DFVF_NORMAL != 0, 3);
        let point_size = take(fvf & D3DFVF_PSIZE != 0, 1);
        let diffuse = take(fvf & D3DFVF_DIFFUSE != 0, 1);
        let specular = take(fvf & D3DFVF_SPECULAR != 0, 1);
        let coordinates = std::array::from_fn(|set| {
            let size = [2, 3, 4, 1][(fvf >> (16 + 2 * set) & 3) as usize];
            take(set < sets, size).map(|offset| (offset, size))
        });
        Ok(Self { pretransformed, normal, point_size, diffuse, specular, coordinates, words })
    }
}
