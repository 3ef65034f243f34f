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
    }
}
