//! `d3d9-blend explain`.

use std::io::IsTerminal;
use std::process::ExitCode;

use d3d9_blend::d3d9::Format;
use d3d9_blend::explain::{Explanation, read_states};
use d3d9_blend::{Planner, Policy};

use crate::{Adapter, Console, ExitResult};

#[derive(clap::Args)]
pub struct Explain {
    /// Render states, such as SrcBlend=BothSrcAlpha or "SrcBlend = SrcAlpha; DestBlend = One;", or SetRenderState calls
    #[arg(required = true, value_name = "STATE=VALUE")]
    states: Vec<String>,
    /// The render target's format
    #[arg(long, default_value = "A8R8G8B8")]
    format: Format,
    /// When to blend in the shader: standard, native or shader
    #[arg(long, default_value_t)]
    policy: Policy,
    /// On a terminal too, add the WGSL that every programmable state shares
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    adapter: Adapter,
}

impl Explain {
    pub fn run(self, console: &mut Console) -> ExitResult {
        let states = read_states(&self.states.join("\n"))?;
        // The equations are worth having on a machine with no adapter too.
        let planner =
            self.adapter.open(self.policy).map(|device| device.planner()).unwrap_or_else(|_| {
                console
                    .note("note: there is no adapter, so this is for one with no optional feature");
                Planner::new(self.policy)
            });
        let explanation = Explanation::new(planner, &states, self.format)?;
        let (short, full) = (explanation.to_string(), format!("{explanation:#}"));
        // What is piped goes into a shader, and has to be whole.
        if self.full || !std::io::stdout().is_terminal() {
            console.print(full);
        } else {
            console.print(&short);
            if short != full {
                console.note("\nnote: --full adds the WGSL that this function calls");
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
