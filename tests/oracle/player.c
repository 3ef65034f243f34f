/* Plays the command stream that `play` makes of a scene file on a real d3d9.dll.
 *
 * Usage: player COMMANDS FRAMES. A command is a line: its name, a count, and that many hex words.
 * Prints "pixel <bytes>" or "skip <call>" for each Probe, and "frame <ms>" for each timed frame.
 */
#define COBJMACROS
#include <d3d9.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RESOURCES = 256, NONE = -1 };

#define CALLS(X) \
    X(Scene) X(CreateRenderTarget) X(CreateDepthStencilSurface) X(CreateTexture) X(CreateLevel) \
    X(CreateStateBlock) X(CreateShader) X(UpdateLevel) \
    X(BeginStateBlock) X(EndStateBlock) X(CaptureStateBlock) X(ApplyStateBlock) \
    X(SetRenderTarget) X(SetDepthStencilSurface) X(SetTexture) X(SetRenderState) \
    X(SetTextureStageState) X(SetSamplerState) X(SetTransform) X(SetMaterial) X(SetViewport) \
    X(SetScissorRect) X(SetShader) X(SetFVF) X(Clear) X(Draw) X(DrawIndexed) X(Probe)
#define AS_ENUM(name) Call##name,
#define AS_TEXT(name) #name,
typedef enum { CALLS(AS_ENUM) CALL_COUNT } Call;
static const char *const call_names[] = { CALLS(AS_TEXT) };

typedef struct { Call call; DWORD *args; } Command;
typedef struct {
    IDirect3DTexture9 *texture;
    IDirect3DSurface9 *surface;
    IDirect3DPixelShader9 *shader;
    IDirect3DStateBlock9 *block;
} Resource;

static IDirect3DDevice9 *device;
static IDirect3DStateBlock9 *defaults;
static IDirect3DSurface9 *back_buffer;
static Resource resources[MAX_RESOURCES];
static DWORD current_fvf;
static DWORD scene_fvf; /* DrawRect has its own, and the scene's is put back only when it matters. */
static BOOL recording;
static const char *refused; /* The first call of this scene that the driver refused. */
static BOOL quiet;

static Resource *resource(DWORD id)
{
    static Resource none;
    return (int)id == NONE ? &none : &resources[id];
}

static void start_scene(void)
{
    IDirect3DDevice9_SetRenderTarget(device, 0, back_buffer);
    for (DWORD i = 1; i < 4; i++) IDirect3DDevice9_SetRenderTarget(device, i, NULL);
    IDirect3DDevice9_SetDepthStencilSurface(device, NULL);
    IDirect3DStateBlock9_Apply(defaults);
    for (Resource *r = resources; r < resources + MAX_RESOURCES; r++) {
        if (r->surface) IDirect3DSurface9_Release(r->surface);
        if (r->texture) IDirect3DTexture9_Release(r->texture);
        if (r->shader) IDirect3DPixelShader9_Release(r->shader);
        if (r->block) IDirect3DStateBlock9_Release(r->block);
    }
    memset(resources, 0, sizeof resources);
    current_fvf = scene_fvf = 0;
    refused = NULL;
}

static HRESULT create_target(Resource *r, UINT width, UINT height, D3DFORMAT format, DWORD samples)
{
    if (samples)
        return IDirect3DDevice9_CreateRenderTarget(device, width, height, format, samples, 0, FALSE, &r->surface, NULL);
    HRESULT hr = IDirect3DDevice9_CreateTexture(device, width, height, 1, D3DUSAGE_RENDERTARGET, format, D3DPOOL_DEFAULT, &r->texture, NULL);
    return FAILED(hr) ? hr : IDirect3DTexture9_GetSurfaceLevel(r->texture, 0, &r->surface);
}

static HRESULT fill_level(IDirect3DTexture9 *texture, UINT level, UINT rows, UINT row_size, const BYTE *texels)
{
    D3DLOCKED_RECT lock;
    HRESULT hr = IDirect3DTexture9_LockRect(texture, level, &lock, NULL, 0);
    if (FAILED(hr)) return hr;
    for (UINT y = 0; y < rows; y++) memcpy((BYTE *)lock.pBits + y * lock.Pitch, texels + y * row_size, row_size);
    return IDirect3DTexture9_UnlockRect(texture, level);
}

static void use_fvf(DWORD fvf)
{
    if (current_fvf != fvf) IDirect3DDevice9_SetFVF(device, current_fvf = fvf);
}

static HRESULT state_block(Call call, const DWORD *a)
{
    if (call == CallEndStateBlock) return recording = FALSE, IDirect3DDevice9_EndStateBlock(device, &resource(a[0])->block);
    use_fvf(scene_fvf);
    if (call == CallBeginStateBlock) return recording = TRUE, IDirect3DDevice9_BeginStateBlock(device);
    if (call == CallCreateStateBlock) return IDirect3DDevice9_CreateStateBlock(device, a[1], &resource(a[0])->block);
    if (call == CallCaptureStateBlock) return IDirect3DStateBlock9_Capture(resource(a[0])->block);
    HRESULT hr = IDirect3DStateBlock9_Apply(resource(a[0])->block);
    IDirect3DDevice9_GetFVF(device, &scene_fvf);
    current_fvf = scene_fvf;
    return hr;
}

static HRESULT probe(IDirect3DSurface9 *target, UINT x, UINT y, UINT texel_size)
{
    IDirect3DSurface9 *resolved = NULL, *copy = NULL;
    D3DSURFACE_DESC desc;
    D3DLOCKED_RECT lock;
    HRESULT hr = IDirect3DSurface9_GetDesc(target, &desc);
    if (desc.MultiSampleType) {
        hr = IDirect3DDevice9_CreateRenderTarget(device, desc.Width, desc.Height, desc.Format, 0, 0, FALSE, &resolved, NULL);
        if (SUCCEEDED(hr)) hr = IDirect3DDevice9_StretchRect(device, target, NULL, resolved, NULL, D3DTEXF_NONE);
        target = resolved;
    }
    if (SUCCEEDED(hr)) hr = IDirect3DDevice9_CreateOffscreenPlainSurface(device, desc.Width, desc.Height, desc.Format, D3DPOOL_SYSTEMMEM, &copy, NULL);
    if (SUCCEEDED(hr)) hr = IDirect3DDevice9_GetRenderTargetData(device, target, copy);
    if (SUCCEEDED(hr)) hr = IDirect3DSurface9_LockRect(copy, &lock, NULL, D3DLOCK_READONLY);
    if (SUCCEEDED(hr)) {
        const BYTE *texel = (BYTE *)lock.pBits + y * lock.Pitch + x * texel_size;
        if (!quiet) {
            printf("pixel ");
            for (UINT i = 0; i < texel_size; i++) printf("%02x", texel[i]);
            printf("\n");
        }
        IDirect3DSurface9_UnlockRect(copy);
    }
    if (copy) IDirect3DSurface9_Release(copy);
    if (resolved) IDirect3DSurface9_Release(resolved);
    return hr;
}

static HRESULT execute(Call call, const DWORD *a)
{
    switch (call) {
    case CallCreateRenderTarget: return create_target(resource(a[0]), a[1], a[2], a[3], a[4]);
    case CallCreateDepthStencilSurface: return IDirect3DDevice9_CreateDepthStencilSurface(device, a[1], a[2], a[3], a[4], 0, FALSE, &resource(a[0])->surface, NULL);
    case CallCreateTexture: return IDirect3DDevice9_CreateTexture(device, a[1], a[2], a[4], D3DUSAGE_DYNAMIC, a[3], D3DPOOL_DEFAULT, &resource(a[0])->texture, NULL);
    case CallCreateLevel:
    case CallUpdateLevel: return fill_level(resource(a[0])->texture, a[1], a[2], a[3], (const BYTE *)(a + 4));
    case CallCreateStateBlock:
    case CallBeginStateBlock:
    case CallEndStateBlock:
    case CallCaptureStateBlock:
    case CallApplyStateBlock: return state_block(call, a);
    case CallCreateShader: return IDirect3DDevice9_CreatePixelShader(device, a + 1, &resource(a[0])->shader);
    case CallSetRenderTarget: return IDirect3DDevice9_SetRenderTarget(device, a[0], resource(a[1])->surface);
    case CallSetDepthStencilSurface: return IDirect3DDevice9_SetDepthStencilSurface(device, resource(a[0])->surface);
    case CallSetTexture: return IDirect3DDevice9_SetTexture(device, a[0], (IDirect3DBaseTexture9 *)resource(a[1])->texture);
    case CallSetRenderState: return IDirect3DDevice9_SetRenderState(device, a[0], a[1]);
    case CallSetTextureStageState: return IDirect3DDevice9_SetTextureStageState(device, a[0], a[1], a[2]);
    case CallSetSamplerState: return IDirect3DDevice9_SetSamplerState(device, a[0], a[1], a[2]);
    case CallSetTransform: return IDirect3DDevice9_SetTransform(device, a[0], (const D3DMATRIX *)(a + 1));
    case CallSetMaterial: return IDirect3DDevice9_SetMaterial(device, (const D3DMATERIAL9 *)a);
    case CallSetViewport: return IDirect3DDevice9_SetViewport(device, (const D3DVIEWPORT9 *)a);
    case CallSetScissorRect: return IDirect3DDevice9_SetScissorRect(device, (const RECT *)a);
    case CallSetShader: return IDirect3DDevice9_SetPixelShader(device, resource(a[0])->shader);
    case CallClear: return IDirect3DDevice9_Clear(device, 0, NULL, a[0], a[1], *(const float *)(a + 2), a[3]);
    case CallSetFVF: return recording ? IDirect3DDevice9_SetFVF(device, a[0]) : (scene_fvf = a[0], S_OK);
    case CallDrawIndexed:
        use_fvf(scene_fvf);
        return IDirect3DDevice9_DrawIndexedPrimitiveUP(device, a[0], 0, a[1], a[2], a + 4, D3DFMT_INDEX32, a + 5 + a[3], a[4 + a[3]]);
    case CallDraw:
        use_fvf((int)a[0] == NONE ? scene_fvf : a[0]);
        return IDirect3DDevice9_DrawPrimitiveUP(device, a[1], a[2], a + 4, a[3]);
    case CallProbe: return probe(resource(a[0])->surface, a[1], a[2], a[3]);
    default: return E_NOTIMPL;
    }
}

static void play(const Command *first, const Command *end)
{
    IDirect3DDevice9_BeginScene(device);
    for (const Command *c = first; c < end; c++) {
        if (c->call == CallScene) start_scene();
        else if (!refused && FAILED(execute(c->call, c->args))) refused = call_names[c->call];
        if (c->call == CallProbe && refused && !quiet) printf("skip %s\n", refused);
    }
    IDirect3DDevice9_EndScene(device);
}

/* A frame is everything after the last call that creates something. */
static void time_frames(const Command *commands, const Command *end, int frames)
{
    const Command *first = end;
    LARGE_INTEGER rate, start, stop;
    while (first > commands && first[-1].call > CallCreateShader) first--;
    QueryPerformanceFrequency(&rate);
    quiet = TRUE;
    while (frames-- > 0) {
        QueryPerformanceCounter(&start);
        play(first, end);
        QueryPerformanceCounter(&stop);
        printf("frame %f\n", 1e3 * (stop.QuadPart - start.QuadPart) / rate.QuadPart);
    }
}

static Command *read_commands(FILE *file, size_t *count)
{
    Command *commands = NULL;
    size_t capacity = 0;
    char name[64];
    unsigned words;
    for (*count = 0; fscanf(file, "%63s %u", name, &words) == 2; ++*count) {
        if (*count == capacity) commands = realloc(commands, (capacity = 2 * capacity + 64) * sizeof *commands);
        Command *c = &commands[*count];
        for (c->call = 0; c->call < CALL_COUNT && strcmp(name, call_names[c->call]); c->call++) {}
        c->args = malloc(words * sizeof(DWORD) + 1);
        for (unsigned i = 0; i < words; i++) fscanf(file, "%lx", &c->args[i]);
    }
    return commands;
}

static HRESULT create_device(void)
{
    HWND window = CreateWindowA("static", "player", WS_POPUP, 0, 0, 64, 64, NULL, NULL, NULL, NULL);
    D3DPRESENT_PARAMETERS present = {
        .BackBufferWidth = 64, .BackBufferHeight = 64, .BackBufferFormat = D3DFMT_X8R8G8B8,
        .SwapEffect = D3DSWAPEFFECT_DISCARD, .hDeviceWindow = window, .Windowed = TRUE,
    };
    IDirect3D9Ex *d3d; /* 9Ex, for D3DBLEND_SRCCOLOR2. */
    HRESULT hr = Direct3DCreate9Ex(D3D_SDK_VERSION, &d3d);
    if (SUCCEEDED(hr)) hr = IDirect3D9Ex_CreateDevice(d3d, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING, &present, &device);
    if (SUCCEEDED(hr)) hr = IDirect3DDevice9_GetRenderTarget(device, 0, &back_buffer);
    if (SUCCEEDED(hr)) hr = IDirect3DDevice9_CreateStateBlock(device, D3DSBT_ALL, &defaults);
    return hr;
}

int main(int argc, char **argv)
{
    FILE *file = argc == 3 ? fopen(argv[1], "r") : NULL;
    size_t count;
    if (!file) return fprintf(stderr, "usage: player COMMANDS FRAMES\n"), 2;
    Command *commands = read_commands(file, &count);
    HRESULT hr = create_device();
    if (FAILED(hr)) return fprintf(stderr, "no Direct3D 9 device: %#lx\n", hr), 2;
    play(commands, commands + count);
    time_frames(commands, commands + count, atoi(argv[2]));
    return 0;
}
