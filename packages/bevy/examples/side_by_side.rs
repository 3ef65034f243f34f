//! Five effects of an old game: above by Bevy's nearest `AlphaMode`, and below by `D3d9Material`.
//!
//! From the left: smoke, fire, a shadow, 2x modulate and subtract. With a file name as its argument,
//! it saves a screenshot and exits.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured, save_to_disk};
use bevy_d3d9_blend::d3d9_blend::{States, d3d9};
use bevy_d3d9_blend::{D3d9Material, D3d9Plugin};

/// The game's states, the nearest that Bevy has, and the colours at a sprite's centre and rim.
const EFFECTS: [(&str, AlphaMode, u32, u32); 5] = [
    ("SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha", AlphaMode::Blend, 0x90f0_f0f0, 0x00f0_f0f0),
    ("SrcBlend = SrcAlpha; DestBlend = One", AlphaMode::Add, 0x80ff_6018, 0x00ff_6018),
    ("SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha", AlphaMode::Blend, 0x9000_0000, 0x0000_0000),
    ("SrcBlend = DestColor; DestBlend = SrcColor", AlphaMode::Multiply, 0xffc0_b070, 0xff80_8080),
    ("DestBlend = One; BlendOp = RevSubtract", AlphaMode::Premultiplied, 0x0010_4040, 0x0000_0000),
];

#[derive(Component)]
struct Orbit {
    centre: Vec3,
    phase: f32,
}

fn main() {
    let title = "Above: Bevy's AlphaMode. Below: D3d9Material.".into();
    let window = Window { title, resolution: (1000, 440).into(), ..default() };
    App::new()
        .add_plugins(DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }))
        .add_plugins(D3d9Plugin::default())
        .add_systems(Startup, set_up)
        .add_systems(Update, (orbit, screenshot))
        .run();
}

fn set_up(world: &mut World) {
    world.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, 5.4)));
    let squares = image(16, |x, y| {
        d3d9::Color(if (x + y) % 2 == 0 { 0xff38_5070 } else { 0xff58_7898 }).to_rgba()
    });
    let wall = StandardMaterial {
        base_color_texture: Some(world.add_asset(squares)),
        unlit: true,
        ..default()
    };
    let (mesh, wall) =
        (world.add_asset(Rectangle::new(12.0, 12.0)), world.add_asset::<StandardMaterial>(wall));
    world.spawn((Mesh3d(mesh), MeshMaterial3d(wall), Transform::from_xyz(0.0, 0.0, -0.5)));

    let quad = world.add_asset::<Mesh>(Rectangle::new(1.5, 1.5));
    for (column, (effect, alpha_mode, centre, rim)) in EFFECTS.into_iter().enumerate() {
        let texture = world.add_asset::<Image>(sprite(centre, rim));
        let bevys = StandardMaterial {
            base_color_texture: Some(texture.clone()),
            alpha_mode,
            unlit: true,
            ..default()
        };
        let states: States =
            format!("ZEnable = true; ZWriteEnable = false; AlphaBlendEnable = true; {effect}")
                .parse()
                .unwrap();
        let ours =
            D3d9Material::new(states).with_texture(0, texture).with_format(d3d9::Format::X8R8G8B8);
        let (bevys, ours) =
            (world.add_asset::<StandardMaterial>(bevys), world.add_asset::<D3d9Material>(ours));
        for index in 0..4 {
            let phase = index as f32 * std::f32::consts::FRAC_PI_2;
            let orbit = |y| {
                (
                    Mesh3d(quad.clone()),
                    Orbit {
                        centre: Vec3::new(2.0 * column as f32 - 4.0, y, 0.01 * index as f32),
                        phase,
                    },
                )
            };
            world.spawn((orbit(1.05), MeshMaterial3d(bevys.clone())));
            world.spawn((orbit(-1.05), MeshMaterial3d(ours.clone())));
        }
    }
}

/// A round sprite that fades from `centre` to `rim`.
fn sprite(centre: u32, rim: u32) -> Image {
    let [centre, rim] = [centre, rim].map(|color| Vec4::from(d3d9::Color(color).to_rgba()));
    image(128, |x, y| {
        centre.lerp(rim, (UVec2::new(x, y).as_vec2() / 63.5 - 1.0).length_squared().min(1.0)).into()
    })
}

/// An sRGB image, as Bevy loads one by default.
fn image(side: u32, texel: impl Fn(u32, u32) -> [f32; 4]) -> Image {
    let texels = (0..side * side).flat_map(|index| texel(index % side, index / side));
    let bytes = texels.map(|channel| (channel * 255.0).round() as u8).collect();
    let size = Extent3d { width: side, height: side, ..default() };
    let image = Image::new(
        size,
        TextureDimension::D2,
        bytes,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::all(),
    );
    Image { sampler: bevy::image::ImageSampler::nearest(), ..image }
}

fn orbit(time: Res<Time>, mut sprites: Query<(&mut Transform, &Orbit)>) {
    for (mut transform, orbit) in &mut sprites {
        let offset = 0.22 * Vec2::from_angle(orbit.phase + 0.5 * time.elapsed_secs());
        transform.translation = orbit.centre + offset.extend(0.0);
    }
}

fn screenshot(mut commands: Commands, mut frames: Local<u32>) {
    *frames += 1;
    // By then the pipelines have been compiled.
    if let Some(path) = std::env::args().nth(1).filter(|_| *frames == 30) {
        let exit = |_: On<ScreenshotCaptured>, mut exit: MessageWriter<AppExit>| {
            _ = exit.write(AppExit::Success)
        };
        commands.spawn(Screenshot::primary_window()).observe(save_to_disk(path)).observe(exit);
    }
}
