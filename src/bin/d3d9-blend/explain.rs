//! `d3d9-blend explain`.

use std::process::ExitCode;

use d3d9_blend::d3d9::Format;
use d3d9_blend::{Plan, Planner, Policy, States, Target, shader};

use crate::{Adapter, Console, Outcome};

#[derive(clap::Args)]
pub struct Explain {
    /// Render states, such as SrcBlend=BothSrcAlpha or "SrcBlend = SrcAlpha; DestBlend = One;"
    #[arg(required = true, value_name = "STATE=VALUE")]
    states: Vec<String>,
    /// The render target's format
    #[arg(long, default_value = "A8R8G8B8")]
    format: Format,
    /// When to blend in the shader: standard, native or shader
    #[arg(long, default_value_t)]
    policy: Policy,
    #[command(flatten)]
    adapter: Adapter,
}

impl Explain {
    pub fn run(self, console: &mut Console) -> Outcome {
        let states: States =
            format!("AlphaBlendEnable = true;\n{}", self.states.join("\n")).parse()?;
        let target = Target::from(self.format).with_format(self.format)?;
        // The equations are worth having on a machine with no adapter too.
        let planner =
            self.adapter.open(self.policy).map(|device| device.planner()).unwrap_or_else(|_| {
                console
                    .note("note: there is no adapter, so this is for one with no optional feature");
                Planner::new(self.policy)
            });
        let plan = planner.plan(&states, target);
        let key = plan.key();
        let written = (0..)
            .zip(["red", "green", "blue", "alpha"])
            .filter(|(bit, _)| key.write_mask() >> bit & 1 == 1);
        let written = Vec::from_iter(written.map(|(_, channel)| channel)).join(", ");

        console.print(format_args!("format: {}", self.format));
        console.print(format_args!("color: {}\nalpha: {}", key.color(), key.alpha()));
        console.print(format_args!(
            "writes: {}",
            if written.is_empty() { "nothing" } else { &written }
        ));
        match plan {
            Plan::Native(native) => {
                console
                    .print("route: native\nreason: wgpu's blender gives exactly these equations");
                console.print(format_args!("\nwgpu::{:#?}", native.blend_state()));
            }
            Plan::Programmable(plan) => {
                console.print(format_args!("route: programmable\nreason: {}", plan.reason()));
                console.print(format_args!(
                    "\n{}\n{}",
                    shader::blend_function("blend", key),
                    shader::BLEND.trim_end()
                ));
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
