//! Brings each material's `D3DRS_BLENDFACTOR` to the render world. It is in no pipeline key, so
//! that it can change every frame.

use bevy::asset::UntypedAssetId;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::{Extract, RenderApp};
use d3d9_blend::{States, d3d9};

/// It has an entry for every material with D3D9 states.
#[derive(Resource, Default)]
pub struct BlendFactors(pub HashMap<UntypedAssetId, LinearRgba>);

/// Keeps the factors of the materials of type `M` up to date.
pub fn track<M: Asset>(app: &mut App, states: fn(&M) -> &States) {
    let extract = move |mut factors: ResMut<BlendFactors>,
                        mut events: Extract<MessageReader<AssetEvent<M>>>,
                        materials: Extract<Res<Assets<M>>>| {
        for event in events.read() {
            let (AssetEvent::Added { id }
            | AssetEvent::Modified { id }
            | AssetEvent::Removed { id }) = *event
            else {
                continue;
            };
            match materials
                .get(id)
                .map(|material| states(material).render_state(d3d9::D3DRS_BLENDFACTOR))
            {
                Some(factor) => factors.0.insert(
                    id.untyped(),
                    LinearRgba::from_f32_array(d3d9::Color(factor).to_rgba()),
                ),
                None => factors.0.remove(&id.untyped()),
            };
        }
    };
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.init_resource::<BlendFactors>().add_systems(ExtractSchedule, extract);
    }
}
