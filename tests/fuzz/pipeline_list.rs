//! Any bytes are an error, or a pipeline list that reads back as it was saved.
#![no_main]

use d3d9_blend::pipeline::PipelineList;

libfuzzer_sys::fuzz_target!(|contents: &[u8]| {
    // With the right checksum, the lines themselves are reached.
    let text = String::from_utf8_lossy(contents);
    let body: String = text.lines().skip(1).flat_map(|line| [line, "\n"]).collect();
    let checksum = crc32fast::hash(body.as_bytes());
    let sealed = format!("d3d9-blend pipeline list, version 2\n{body}checksum {checksum:08x}\n");
    for list in [contents, sealed.as_bytes()].map(PipelineList::parse).into_iter().flatten() {
        assert_eq!(PipelineList::parse(list.to_string()), Ok(list));
    }
});
