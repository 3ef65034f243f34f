//! The `d3d9-blend` program.

use std::process::{Command, Stdio};

use d3d9_blend::image;

use crate::common::assert_says;

const SCENE: &str = "Scene(glass)
CreateRenderTarget(rt, 4, 4, D3DFMT_A8R8G8B8)
SetRenderTarget(0, rt)
Clear(D3DCLEAR_TARGET, 0xff000000, 1.0, 0)
SetRenderState(D3DRS_ALPHABLENDENABLE, TRUE)
SetRenderState(D3DRS_SRCBLEND, D3DBLEND_BOTHSRCALPHA)
DrawRect(0, 0, 4, 4, 0x80ff0000)
Expect(rt, 1, 1, 0xbf800000, 1)
";

/// A folder that holds `scene.d3d9`.
struct Folder(tempfile::TempDir);

struct Ended {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(scene: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::write(folder.0.path().join("scene.d3d9"), scene).unwrap();
        folder
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_d3d9-blend"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    fn run(&self, arguments: &str) -> Ended {
        finish(&mut self.command(arguments))
    }
}

fn finish(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Ended { status: output.status.code().unwrap(), out, err }
}

impl Ended {
    #[track_caller]
    fn assert_tally(&self, status: i32, tally: &str) {
        assert_eq!((self.status, self.out.lines().last()), (status, Some(tally)), "{}", self.err);
    }

    #[track_caller]
    fn assert_refused(&self, parts: &[&str]) {
        assert_eq!(self.status, 2, "{}", self.err);
        assert_says(&self.err, parts);
    }
}

#[test]
fn a_run_ends_with_its_tally_after_stats_and_timing() {
    let ended = Folder::with(SCENE).run("run scene.d3d9 --stats --baseline --frames 2");
    ended.assert_tally(0, "1 passed, 0 failed, 0 skipped");
    assert_says(
        &ended.out,
        &["pipelines: 1\n", "render passes: ", "destination copies: ", "median frame: "],
    );
}

#[test]
fn stats_show_the_route_that_the_policy_chose() {
    let folder = Folder::with(SCENE);
    assert_says(folder.run("run scene.d3d9 --stats").out, &["programmable draws: 1\n"]);
    assert_says(
        folder.run("run scene.d3d9 --stats --policy native").out,
        &["programmable draws: 0\n"],
    );
}

#[test]
fn a_wrong_expectation_fails_with_status_1() {
    let ended = Folder::with(&SCENE.replace("0xbf800000", "0xbf840000")).run("run scene.d3d9");
    ended.assert_tally(1, "0 passed, 1 failed, 0 skipped");
    assert_says(&ended.out, &["scene.d3d9:8: glass: wanted 0xbf840000", "saw 0xbf800000"]);
}

#[test]
fn bad_input_is_refused_with_status_2() {
    let run = |scene: &str| Folder::with(scene).run("run scene.d3d9");
    run(&SCENE.replace("DrawRect", "DrawRekt")).assert_refused(&["scene.d3d9:7", "DrawRect"]);
    run(&SCENE.replace("rt, 1, 1", "rt, 4, 1")).assert_refused(&["scene.d3d9:8", "4x4"]);
    run(&SCENE.replace("rt, 4, 4", "rt, 0, 4")).assert_refused(&["scene.d3d9:2", "0x4"]);
    run("DrawRect(0, 0, 1, 1, 0)").assert_refused(&["scene.d3d9:1", "SetRenderTarget"]);
    run("").assert_refused(&["no statements"]);
    let folder = Folder::with(SCENE);
    folder.run("run missing.d3d9").assert_refused(&["missing.d3d9"]);
    folder.run("run scene.d3d9 -o missing/out.png").assert_refused(&["missing/out.png"]);
    folder.run("run scene.d3d9 --policy nativ").assert_refused(&["native"]);
    folder.run("explain SrcBlend=SrcAlfa").assert_refused(&["D3DBLEND_SRCALPHA"]);
}

#[test]
fn with_no_adapter_the_message_says_what_to_install() {
    let folder = Folder::with(SCENE);
    let mut command = folder.command("run scene.d3d9");
    finish(command.env("WGPU_ADAPTER_NAME", "none such")).assert_refused(&["mesa-vulkan-drivers"]);
}

#[test]
fn the_picture_is_target_0_and_a_failure_leaves_the_old_one_whole() {
    let folder = Folder::with(SCENE);
    let read = || image::open(folder.0.path().join("out.png")).unwrap().to_rgba8();
    assert_eq!(folder.run("run scene.d3d9 -o out.png").status, 0);
    let picture = read();
    assert_eq!((picture.dimensions(), picture[(1, 1)].0), ((4, 4), [0x80, 0, 0, 0xbf]));

    std::fs::write(folder.0.path().join("scene.d3d9"), "Scene(empty)").unwrap();
    folder.run("run scene.d3d9 -o out.png").assert_refused(&["target 0"]);
    assert_eq!(read(), picture);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::with(SCENE);
    for arguments in ["run scene.d3d9 --stats", "caps", "explain SrcBlend=12", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = finish(folder.command(arguments).stdout(Stdio::from(writer)));
        assert_eq!(ended.status, 0, "{}", ended.err);
    }
}

#[test]
fn explain_gives_the_equations_the_route_and_the_code() {
    let folder = Folder::with("");
    let explain = "explain SrcBlend=BothSrcAlpha DestBlend=One";
    let equation = "source * SrcAlpha + destination * InvSrcAlpha";
    assert_says(
        folder.run(explain).out,
        &[equation, "\nroute: programmable\nreason: ", "fn d3d9_blend"],
    );
    let native = folder.run(&format!("{explain} --policy native")).out;
    assert_says(&native, &[equation, "\nroute: native\n", "dst_factor: OneMinusSrcAlpha"]);
    let effect = finish(folder.command("explain").arg("SrcBlend = 5; DestBlend = inv_src_alpha;"));
    assert_eq!(effect.out, native);
}

#[test]
fn on_a_terminal_explain_keeps_the_shared_wgsl_for_full() {
    let on_terminal = |option: &str| {
        let explain = format!(
            "'{}' explain SrcBlend=BothSrcAlpha {option}",
            env!("CARGO_BIN_EXE_d3d9-blend")
        );
        finish(Command::new("script").args(["--quiet", "--command", &explain, "/dev/null"])).out
    };
    let short = on_terminal("");
    assert_says(&short, &["dst_factor: OneMinusSrcAlpha", "fn blend(", "--full"]);
    assert!(!short.contains("fn d3d9_blend") && short.lines().count() < 36, "{short}");
    assert_says(on_terminal("--full"), &["fn d3d9_blend"]);
}

#[test]
fn caps_say_what_is_native_and_what_is_emulated() {
    let out = Folder::with("").run("caps --baseline").out;
    assert_says(
        out,
        &[
            "D3DPMISCCAPS_SEPARATEALPHABLEND",
            "MaxTextureBlendStages: 8",
            "native",
            "emulated: the device lacks FLOAT32_BLENDABLE",
        ],
    );
}
