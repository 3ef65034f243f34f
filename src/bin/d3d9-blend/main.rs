//! The command line: plays scene files, explains a blend state, and prints caps.

#![forbid(unsafe_code)]

mod caps;
mod console;
mod explain;
mod picture;
mod run;

use std::process::ExitCode;

use clap::{Args, Parser};
use d3d9_blend::{Device, Policy, device};

use console::Console;

type ExitResult = Result<ExitCode, Box<dyn std::error::Error>>;

/// Direct3D 9 blending on wgpu.
#[derive(Parser)]
#[command(
    version,
    after_help = "WGPU_BACKEND and WGPU_ADAPTER_NAME choose the adapter.\n\
    Exit status: 0; 1 if a probe failed; 2 for bad input or no adapter."
)]
enum Command {
    /// Play scene files and check their pixels
    Run(run::Run),
    /// Show the equations and the route of a blend state
    Explain(explain::Explain),
    /// Print the D3D9 caps, and what is native and what is emulated on this adapter
    Caps(Adapter),
}

#[derive(Args)]
struct Adapter {
    /// Ask the adapter for no optional feature, as in a browser
    #[arg(long)]
    baseline: bool,
}

impl Adapter {
    fn open(&self, policy: Policy) -> Result<Device, device::Error> {
        if self.baseline { Device::headless_baseline(policy) } else { Device::headless(policy) }
    }
}

fn adapter_name(device: &Device) -> String {
    let info = device.raw().adapter_info();
    format!("{} on {:?}", info.name, info.backend)
}

fn main() -> ExitCode {
    let filter = env_logger::Env::default().default_filter_or("d3d9_blend=warn");
    env_logger::Builder::from_env(filter).format_target(false).init();
    let mut console = Console::default();
    let outcome = match Command::parse() {
        Command::Run(run) => run.run(&mut console),
        Command::Explain(explain) => explain.run(&mut console),
        Command::Caps(adapter) => caps::run(&adapter, &mut console),
    };
    outcome.and_then(|code| Ok(console.finish().map(|()| code)?)).unwrap_or_else(|error| {
        console.note(format_args!("error: {error}"));
        ExitCode::from(2)
    })
}
