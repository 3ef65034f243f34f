//! `d3d9-blend caps`.

use std::process::ExitCode;

use d3d9_blend::d3d9::*;
use d3d9_blend::{Plan, Policy, States};

use crate::{Adapter, Console, ExitResult, adapter_name};

pub fn run(adapter: &Adapter, console: &mut Console) -> ExitResult {
    let device = adapter.open(Policy::Standard)?;
    let planner = device.planner();
    console.print(format_args!("adapter: {}\n\n{}", adapter_name(&device), planner.caps()));

    let route = |source: Blend, extra: Option<RenderState>, format: Format| {
        let mut states = States::default();
        states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
        states.set_render_state(D3DRS_SRCBLEND, source);
        states.set_render_state(D3DRS_DESTBLEND, Blend::One);
        extra.into_iter().for_each(|flag| states.set_render_state(flag, true));
        match planner.plan(&states, format) {
            Plan::Native(_) => "native".into(),
            Plan::Programmable(plan) => format!("emulated: {}", plan.reason()),
        }
    };
    console.print("\nBlend factors, under the standard policy:");
    for &factor in Blend::ALL {
        console.print(format_args!("  {factor:<26}{}", route(factor, None, Format::A8R8G8B8)));
    }
    let separate =
        route(Blend::SrcAlphaSat, Some(RenderState::SeparateAlphaBlendEnable), Format::A8R8G8B8);
    console.print(format_args!("  {:<26}{separate}", "SRCALPHASAT, separate"));

    console.print("\nTarget formats that blend:");
    for &format in Format::ALL.iter().filter(|format| format.is_renderable()) {
        let route = if device.can_blend(format) {
            route(Blend::One, None, format)
        } else {
            "no: the adapter cannot draw to it".into()
        };
        console.print(format_args!("  {format:<26}{route}"));
    }
    console.print(
        "\nTexture stages, fog and the alpha test are emulated in the shader on every adapter.",
    );
    Ok(ExitCode::SUCCESS)
}
