//! Covers what a layer reads with a few rectangles, so that little of the target is copied.

use crate::d3d9::Rect;

const MAX_REGIONS: usize = 32;
/// One more copy costs about as much as this many more pixels.
const PIXELS_PER_COPY: i64 = 8192;
/// Beside drawing this many items, one copy of their whole extent costs little.
const MAX_ITEMS: usize = 64;

fn area(rect: Rect) -> i64 {
    i64::from(rect.width()) * i64::from(rect.height())
}

/// Fills `regions` with rectangles that together hold all of `items`.
pub(super) fn cover(items: impl Iterator<Item = Rect>, regions: &mut Vec<Rect>) {
    regions.clear();
    let (mut extent, mut count) = (None::<Rect>, 0);
    for item in items.filter(|item| !item.is_empty()) {
        extent = Some(extent.map_or(item, |extent| extent.union(item)));
        count += 1;
        if count <= MAX_ITEMS {
            add(item, regions);
        }
    }
    let cost: i64 = regions.iter().map(|region| area(*region) + PIXELS_PER_COPY).sum();
    if let Some(extent) = extent.filter(|extent| count > MAX_ITEMS || cost > area(*extent)) {
        regions.clear();
        regions.push(extent);
    }
}

fn add(item: Rect, regions: &mut Vec<Rect>) {
    let is_full = regions.len() == MAX_REGIONS;
    let waste = |region: Rect| area(region.union(item)) - area(region) - area(item);
    match regions.iter_mut().min_by_key(|region| waste(**region)) {
        Some(region) if is_full || waste(*region) <= PIXELS_PER_COPY => {
            *region = region.union(item)
        }
        _ => regions.push(item),
    }
}
