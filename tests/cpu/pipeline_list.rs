//! Saved pipeline lists keep opening, and damaged ones say so.

use d3d9_blend::pipeline::{ListError, PipelineList};

use crate::common::assert_says;

/// Never rewrite these files: they stand for what users have saved.
const VERSION_1: &str = include_str!("../saved/pipelines_v1.txt");
const VERSION_3: &str = include_str!("../saved/pipelines_v3.txt");
const VERSION_2: &str = include_str!("../saved/pipelines_v2.txt");

#[test]
fn a_list_of_each_version_opens_whole() {
    for saved in [VERSION_1, VERSION_2, VERSION_3] {
        let list = PipelineList::parse(saved).unwrap();
        assert_eq!(list.len(), saved.lines().count() - 2);
        assert!(list.to_string().lines().eq(saved.lines()));
    }
}

#[test]
fn a_list_survives_an_editors_line_ends_and_byte_order_mark() {
    let edited = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    assert_eq!(PipelineList::parse(edited), PipelineList::parse(VERSION_1));
}

#[test]
fn an_empty_list_reads_back() {
    assert!(PipelineList::parse(PipelineList::default().to_string()).unwrap().is_empty());
}

#[test]
fn a_list_that_was_cut_short_or_changed_is_an_error() {
    let text = VERSION_1.trim_end().as_bytes();
    for at in (0..text.len()).step_by(text.len() / 200) {
        assert!(PipelineList::parse(&text[..at]).is_err(), "cut at {at}");
        let mut changed = text.to_vec();
        changed[at] ^= 1;
        assert!(PipelineList::parse(changed).is_err(), "changed at {at}");
    }
    assert_says(PipelineList::parse(&text[..100]).unwrap_err(), &["damaged", "delete it"]);
}

#[test]
fn other_files_and_later_versions_are_named_as_such() {
    assert_eq!(PipelineList::parse(b"\x89PNG"), Err(ListError::NotAList));
    let later = VERSION_1.replace("version 1", "version 4");
    assert_eq!(PipelineList::parse(later), Err(ListError::TooNew(4)));
}
