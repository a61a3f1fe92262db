//! Writes an instance in the JSON form of `docs/instance.md`.

use super::{Instance, NO_GROUP};
use crate::model::size::Size;

/// Larger whole numbers are written as strings, since many JSON readers would round them.
const MAX_SAFE_INTEGER: u64 = 1 << 53;

impl Instance {
    /// The JSON form of `docs/instance.md`, one row to a line. It reads back as an equal instance.
    ///
    /// ```
    /// use cliquepack::{Instance, Item, ReadOptions};
    ///
    /// let instance = Instance::new(64, [Item::new(24).id("db").count(3)])?;
    /// let json = instance.to_json();
    /// assert!(json.contains(r#"{"id": "db", "size": 24, "count": 3}"#));
    /// assert_eq!(Instance::read(json.as_bytes(), &ReadOptions::new())?, instance);
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        let mut json = String::from("{\"capacity\": ");
        push_size(&mut json, &self.capacity);
        json.push_str(", \"items\": [");
        for (index, row) in self.rows().enumerate() {
            json.push_str(if index == 0 { "\n  {" } else { ",\n  {" });
            if let Some(id) = row.id {
                json.push_str("\"id\": ");
                push_text(&mut json, id);
                json.push_str(", ");
            }
            json.push_str("\"size\": ");
            push_size(&mut json, row.size);
            if row.items.len() != 1 {
                json.push_str(", \"count\": ");
                push_whole(&mut json, row.items.len() as u64);
            }
            if let Some(group) = row.group {
                json.push_str(", \"group\": ");
                push_text(&mut json, group);
            }
            json.push('}');
        }
        json.push_str(if self.rows.len() == 0 { "]}\n" } else { "\n]}\n" });
        json
    }

    /// The same instance for the checker: no ids, no spaces, and groups named by number.
    pub(crate) fn to_bare_json(&self) -> Vec<u8> {
        let rows = &self.rows;
        let mut json = String::with_capacity(64 + 8 * rows.len());
        json.push_str("{\"capacity\":");
        push_bare_size(&mut json, &self.capacity);
        json.push_str(",\"items\":[");
        for (row, (size, &group)) in rows.sizes.iter().zip(&rows.groups).enumerate() {
            if row > 0 {
                json.push(',');
            }
            let count = rows.items(row).len();
            if count == 1 && group == NO_GROUP {
                push_bare_size(&mut json, size);
                continue;
            }
            json.push_str("{\"size\":");
            push_bare_size(&mut json, size);
            if count != 1 {
                json.push_str(",\"count\":");
                push_whole(&mut json, count as u64);
            }
            if group != NO_GROUP {
                json.push_str(",\"group\":");
                push_whole(&mut json, group.into());
            }
            json.push('}');
        }
        json.push_str("]}");
        json.into_bytes()
    }
}

fn push_whole(json: &mut String, whole: u64) {
    json.push_str(itoa::Buffer::new().format(whole));
}

fn push_text(json: &mut String, text: &str) {
    if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
        json.push_str(&serde_json::Value::from(text).to_string());
    } else {
        json.extend(["\"", text, "\""]);
    }
}

fn push_size(json: &mut String, size: &Size) {
    match size.to_words() {
        Some((whole @ ..=MAX_SAFE_INTEGER, 1)) => push_whole(json, whole),
        _ => push_text(json, &size.to_plain()),
    }
}

fn push_bare_size(json: &mut String, size: &Size) {
    match size.to_words() {
        Some((whole, 1)) => push_whole(json, whole),
        Some((numer, denom)) => {
            json.push('"');
            push_whole(json, numer);
            json.push('/');
            push_whole(json, denom);
            json.push('"');
        }
        None => push_size(json, size),
    }
}
