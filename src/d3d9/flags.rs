//! Flags, which are joined with `|`.

constants! {
    FLAG_NAMES {
        D3DCOLORWRITEENABLE_RED = 1, "Write red.";
        D3DCOLORWRITEENABLE_GREEN = 2, "Write green.";
        D3DCOLORWRITEENABLE_BLUE = 4, "Write blue.";
        D3DCOLORWRITEENABLE_ALPHA = 8, "Write alpha.";
        D3DCLEAR_TARGET = 1, "Clear every bound render target.";
        D3DCLEAR_ZBUFFER = 2, "Clear depth.";
        D3DCLEAR_STENCIL = 4, "Clear stencil.";
        D3DTA_COMPLEMENT = 0x10, "A stage argument reads as one minus its value.";
        D3DTA_ALPHAREPLICATE = 0x20, "A stage argument reads as its alpha in every channel.";
        D3DFVF_XYZ = 0x2, "A vertex starts with a position that is yet to be transformed.";
        D3DFVF_XYZRHW = 0x4, "A vertex starts with a position in pixels, and 1 / w.";
        D3DFVF_XYZB1 = 0x6, "A position and one blend weight.";
        D3DFVF_XYZB2 = 0x8, "A position and two blend weights.";
        D3DFVF_XYZB3 = 0xa, "A position and three blend weights.";
        D3DFVF_XYZB4 = 0xc, "A position and four blend weights.";
        D3DFVF_XYZB5 = 0xe, "A position and five blend weights.";
        D3DFVF_LASTBETA_UBYTE4 = 0x1000, "The last blend weight is four indices.";
        D3DFVF_LASTBETA_D3DCOLOR = 0x8000, "The last blend weight is four indices, as a colour.";
        D3DFVF_NORMAL = 0x10, "A vertex has a normal.";
        D3DFVF_PSIZE = 0x20, "A vertex has a point size.";
        D3DFVF_DIFFUSE = 0x40, "A vertex has a diffuse colour.";
        D3DFVF_SPECULAR = 0x80, "A vertex has a specular colour.";
        D3DFVF_TEX0 = 0, "A vertex has no texture coordinates.";
        D3DFVF_TEX1 = 0x100, "A vertex has one set of texture coordinates.";
        D3DFVF_TEX2 = 0x200, "A vertex has two sets of texture coordinates.";
        D3DFVF_TEX3 = 0x300, "A vertex has three sets of texture coordinates.";
        D3DFVF_TEX4 = 0x400, "A vertex has four sets of texture coordinates.";
        D3DFVF_TEX5 = 0x500, "A vertex has five sets of texture coordinates.";
        D3DFVF_TEX6 = 0x600, "A vertex has six sets of texture coordinates.";
        D3DFVF_TEX7 = 0x700, "A vertex has seven sets of texture coordinates.";
        D3DFVF_TEX8 = 0x800, "A vertex has eight sets of texture coordinates.";
        D3DTSS_TCI_PASSTHRU = 0, "A stage's coordinates are the vertex's.";
        D3DTSS_TCI_CAMERASPACENORMAL = 0x10000, "They are the normal in eye space.";
        D3DTSS_TCI_CAMERASPACEPOSITION = 0x20000, "They are the position in eye space.";
        D3DTSS_TCI_CAMERASPACEREFLECTIONVECTOR = 0x30000, "They are the line of sight, reflected.";
        D3DTSS_TCI_SPHEREMAP = 0x40000, "They are where a sphere map has that reflection.";
        D3DTTFF_DISABLE = 0, "A stage's coordinates are not transformed.";
        D3DTTFF_COUNT1 = 1, "One component counts, and it is not transformed.";
        D3DTTFF_COUNT2 = 2, "They are transformed, and two components count.";
        D3DTTFF_COUNT3 = 3, "They are transformed, and three components count.";
        D3DTTFF_COUNT4 = 4, "They are transformed, and four components count.";
        D3DTTFF_PROJECTED = 0x100, "They are divided by the last component that counts.";
        D3DWRAP_U = 1, "A triangle's u goes the shorter way round the texture.";
        D3DWRAP_V = 2, "Its v does.";
        D3DWRAP_W = 4, "Its w does.";
        D3DWRAPCOORD_0 = 1, "The same as `D3DWRAP_U`.";
        D3DWRAPCOORD_1 = 2, "The same as `D3DWRAP_V`.";
        D3DWRAPCOORD_2 = 4, "The same as `D3DWRAP_W`.";
        D3DWRAPCOORD_3 = 8, "Its fourth coordinate does.";
        D3DCLIPPLANE0 = 1, "Clip plane 0 is on.";
        D3DCLIPPLANE1 = 2, "Clip plane 1 is on.";
        D3DCLIPPLANE2 = 4, "Clip plane 2 is on.";
        D3DCLIPPLANE3 = 8, "Clip plane 3 is on.";
        D3DCLIPPLANE4 = 16, "Clip plane 4 is on.";
        D3DCLIPPLANE5 = 32, "Clip plane 5 is on.";
        D3DVERTEXTEXTURESAMPLER0 = 257, "A sampler that only vertex shaders read.";
        D3DVERTEXTEXTURESAMPLER1 = 258, "A sampler that only vertex shaders read.";
        D3DVERTEXTEXTURESAMPLER2 = 259, "A sampler that only vertex shaders read.";
        D3DVERTEXTEXTURESAMPLER3 = 260, "A sampler that only vertex shaders read.";
    }
}

// Drivers took these four-character codes as values of states that have nothing to do with them.

/// As `D3DRS_ADAPTIVETESS_Y`, with the alpha test on, this turns alpha to coverage on.
pub(crate) const ATOC: u32 = u32::from_le_bytes(*b"ATOC");
/// As `D3DRS_POINTSIZE`, these turn it on and off, and leave the size as it is.
pub(crate) const A2M1: u32 = u32::from_le_bytes(*b"A2M1");
pub(crate) const A2M0: u32 = u32::from_le_bytes(*b"A2M0");
