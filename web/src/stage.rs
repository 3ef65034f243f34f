//! A device in a worker, and what it is asked to draw.

use d3d9_blend::device::Texture;
use d3d9_blend::explain::read_states;
use d3d9_blend::image::RgbaImage;
use d3d9_blend::scene::{Outcome, Player, SceneFile};
use d3d9_blend::{Device, Policy};
use wasm_bindgen::prelude::*;

use crate::states::changed;
use crate::{checks, pictures};

/// What a call left to show.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Played {
    /// Of the picture, which may be empty.
    pub width: u32,
    /// Its red, green, blue and alpha, row by row.
    pub pixels: Vec<u8>,
    /// The probes that did not pass, and the error that ended the file, each with its line.
    pub problems: Vec<String>,
    /// `N passed, N failed, N skipped`.
    pub tally: String,
}

impl From<RgbaImage> for Played {
    fn from(image: RgbaImage) -> Self {
        Self { width: image.width(), pixels: image.into_raw(), ..Self::default() }
    }
}

/// One call at a time may be under way.
#[wasm_bindgen]
pub struct Stage(Device);

#[wasm_bindgen]
impl Stage {
    /// With no optional feature, if `baseline`.
    pub async fn open(baseline: bool) -> Result<Stage, JsError> {
        console_error_panic_hook::set_once();
        Ok(Self(match baseline {
            true => Device::headless_baseline_async(Policy::Standard).await?,
            false => Device::headless_async(Policy::Standard).await?,
        }))
    }

    /// Sprites in these `states`, or with a `source` factor, that row of the grid.
    pub async fn draw(
        &mut self,
        states: &str,
        format: &str,
        policy: &str,
        source: Option<String>,
    ) -> Result<Played, JsError> {
        let (states, format) = (changed(&read_states(states)?)?, format.parse()?);
        self.0.set_policy(policy.parse()?);
        let target = match source {
            Some(source) => pictures::grid_row(&mut self.0, &states, format, source.parse()?)?,
            None => pictures::preview(&mut self.0, &states, format)?,
        };
        self.picture(Some(target)).await
    }

    /// Plays a scene file. `progress` is called with the probes that are done and their number.
    pub async fn play(
        &mut self,
        name: &str,
        contents: &[u8],
        policy: &str,
        progress: &js_sys::Function,
    ) -> Result<Played, JsError> {
        self.0.set_policy(policy.parse()?);
        self.0.reset()?;
        let (mut problems, mut counts) = (Vec::new(), [0; 3]);
        let played = match SceneFile::parse(name, contents) {
            Ok(file) => {
                let all = file.probes();
                let report = |probe: &d3d9_blend::scene::Probe<'_>| {
                    counts[probe.outcome() as usize] += 1;
                    problems
                        .extend((probe.outcome() != Outcome::Passed).then(|| probe.to_string()));
                    let done: usize = counts.iter().sum();
                    progress.call2(&JsValue::NULL, &done.into(), &all.into()).ok();
                };
                Player::default().play_async(&mut self.0, &file, report).await.map(drop)
            }
            Err(error) => Err(error),
        };
        problems.extend(played.err().map(|error| error.to_string()));
        let picture = self.picture(self.0.render_target(0).cloned()).await.unwrap_or_default();
        let [passed, failed, skipped] = counts;
        Ok(Played {
            problems,
            tally: format!("{passed} passed, {failed} failed, {skipped} skipped"),
            ..picture
        })
    }

    /// What the library says when it is used wrongly in a browser, for the tests.
    pub async fn misuse(&mut self) -> Result<Vec<String>, JsError> {
        Ok(checks::misuse(&mut self.0).await?)
    }

    /// What the open pass draws on sRGB and float targets, for the tests.
    pub async fn color_targets(&mut self) -> Result<Vec<String>, JsError> {
        checks::color_targets(&mut self.0).await.map_err(|error| JsError::new(&error.to_string()))
    }

    async fn picture(&mut self, target: Option<Texture>) -> Result<Played, JsError> {
        let Some(target) = target else { return Ok(Played::default()) };
        Ok(self.0.read_image_async(&target).await?.into())
    }
}
