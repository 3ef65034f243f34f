#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

// Each module uses only those listed before it.
mod report;

mod pipeline_key;

mod blend_factors;

mod extension;
mod material;
mod pass;

use std::hash::Hash;
use std::marker::PhantomData;

use bevy::pbr::ExtendedMaterial;
use bevy::prelude::*;
pub use d3d9_blend;
pub use extension::D3d9Extension;
pub use material::D3d9Material;

/// Draws [`D3d9Material`], and `StandardMaterial` with a [`D3d9Extension`]. Add it after `DefaultPlugins`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct D3d9Plugin {}

impl Plugin for D3d9Plugin {
    fn build(&self, app: &mut App) {
        if !app.world().contains_resource::<Assets<Shader>>() {
            log::error!(
                "D3d9Plugin does nothing, because it was added before Bevy's renderer; add it after DefaultPlugins"
            );
            return;
        }
        app.add_plugins((pipeline_key::plugin, material::plugin, extension::plugin, pass::plugin));
        app.add_plugins(D3d9ExtensionPlugin::<StandardMaterial>::default());
    }
}

/// Draws a material of your own, `M`, with a [`D3d9Extension`].
///
/// It takes the place of the `MaterialPlugin` for `ExtendedMaterial<M, D3d9Extension>`.
pub struct D3d9ExtensionPlugin<M>(PhantomData<M>);

impl<M> Default for D3d9ExtensionPlugin<M> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<M: Material<Data: Copy + Eq + Hash>> Plugin for D3d9ExtensionPlugin<M> {
    fn build(&self, app: &mut App) {
        app.add_plugins(MaterialPlugin::<ExtendedMaterial<M, D3d9Extension>>::default());
        blend_factors::track(app, |material: &ExtendedMaterial<M, D3d9Extension>| {
            &material.extension.states
        });
    }
}
