//! `bind WASM FOLDER`. Unlike an installed `wasm-bindgen`, this is always of the library's version.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, wasm, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: bind WASM FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen
        .input_path(wasm)
        .out_name("d3d9_blend")
        .typescript(true)
        .omit_default_module_path(false);
    Ok(bindgen.web(true)?.generate(folder)?)
}
