//! Reading numbers, instances and packings.

mod benchmarks;
mod json;
mod limits;
mod numbers;
mod packings;
mod tables;

use cliquepack::{Instance, Item, ReadOptions, Size};

fn size(text: &str) -> Size {
    text.parse().unwrap()
}

fn item(text: &str) -> Item {
    Item::new(size(text))
}

fn sizes(instance: &Instance) -> Vec<String> {
    let sizes = (0..instance.len()).map(|item| instance.size(item).unwrap());
    sizes.map(|size| size.to_string()).collect()
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, options: &ReadOptions) -> Instance {
    match Instance::read(file.as_ref(), options) {
        Ok(instance) => instance,
        Err(error) => panic!("{:?}: {error}", String::from_utf8_lossy(file.as_ref())),
    }
}

/// Asserts that a file is refused at this line, with a message that holds these words.
#[track_caller]
fn refused(file: impl AsRef<[u8]>, options: &ReadOptions, line: impl Into<Option<u64>>, words: &str) {
    let error = Instance::read(file.as_ref(), options).unwrap_err();
    assert!(error.to_string().contains(words), "{error}");
    assert_eq!(error.line(), line.into(), "{error}");
}
