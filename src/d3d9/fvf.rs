//! Spells a flexible vertex format (FVF) out as the elements of a declaration.

use super::*;

const POSITION_BITS: u32 = 0x400e;
const LAST_BETA_BITS: u32 = D3DFVF_LASTBETA_UBYTE4 | D3DFVF_LASTBETA_D3DCOLOR;
const KNOWN_BITS: u32 = POSITION_BITS | 0xff0 | LAST_BETA_BITS | 0xffff_0000;

/// The elements of `fvf` in the order in which they lie, or what is wrong with it.
pub(crate) fn fvf_elements(fvf: u32) -> Result<Vec<VertexElement>, &'static str> {
    use {DeclType::*, DeclUsage::*};
    let (position, betas) = match fvf & POSITION_BITS {
        D3DFVF_XYZ => ((Float3, Position), 0),
        D3DFVF_XYZRHW => ((Float4, PositionT), 0),
        weighted @ D3DFVF_XYZB1..=D3DFVF_XYZB5 => ((Float3, Position), weighted as u8 / 2 - 2),
        0 => return Err("it has no position; set an FVF with D3DFVF_XYZ or D3DFVF_XYZRHW"),
        _ => return Err("its position must be D3DFVF_XYZ, D3DFVF_XYZB* or D3DFVF_XYZRHW"),
    };
    let sets = (fvf >> 8 & 0xf) as u8;
    if usize::from(sets) > MAX_STAGES {
        return Err("it has more than eight sets of texture coordinates");
    }
    if fvf & !KNOWN_BITS != 0 {
        return Err("it sets a reserved bit");
    }
    let indices = match fvf & LAST_BETA_BITS {
        _ if betas == 0 => None,
        0 => (betas == 5).then_some(Float1),
        D3DFVF_LASTBETA_D3DCOLOR => Some(D3dColor),
        _ => Some(UByte4),
    };
    let weights = betas - u8::from(indices.is_some());
    let flagged = |flag: u32, element| (fvf & flag != 0).then_some(element);
    let fixed = [
        Some((position.0, position.1, 0)),
        (weights > 0).then(|| (DeclType::floats(weights), BlendWeight, 0)),
        indices.map(|kind| (kind, BlendIndices, 0)),
        flagged(D3DFVF_NORMAL, (Float3, Normal, 0)),
        flagged(D3DFVF_PSIZE, (Float1, PSize, 0)),
        flagged(D3DFVF_DIFFUSE, (D3dColor, Color, 0)),
        flagged(D3DFVF_SPECULAR, (D3dColor, Color, 1)),
    ];
    let coordinates = (0..sets).map(|set| {
        ([Float2, Float3, Float4, Float1][(fvf >> (16 + 2 * set) & 3) as usize], TexCoord, set)
    });
    let mut end = 0;
    let place = |(kind, usage, index): (DeclType, DeclUsage, u8)| {
        end += kind.bytes();
        VertexElement::new(0, end - kind.bytes(), kind, usage, index)
    };
    Ok(fixed.into_iter().flatten().chain(coordinates).map(place).collect())
}
