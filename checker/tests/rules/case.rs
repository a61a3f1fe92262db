//! An instance with a certificate, which a test edits and then expects a verdict on.

use cliquepack_check::{Demand, Error, ErrorKind, Verdict, check};
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Case {
    /// The instance.
    pub instance: Value,
    /// The certificate.
    pub certificate: Value,
}

impl Case {
    /// A bin for each item, and a claim so weak that it needs no proof.
    pub fn new(capacity: impl Into<Value>, rows: Value) -> Self {
        let count = |row: &Value| row["count"].as_u64().unwrap_or(1);
        let items: u64 = rows.as_array().unwrap().iter().map(count).sum();
        let packing: Vec<_> = (0..items).map(|item| [item]).collect();
        Self {
            instance: json!({"capacity": capacity.into(), "items": rows}),
            certificate: json!({
                "format": "cliquepack-certificate", "version": 1, "epsilon": "1e9", "packing": packing,
                "lower_bound": {"bins": items.min(1), "proof": {"rule": "largest-group"}},
            }),
        }
    }

    /// Items written as in `"3 2a 1a"`: a size, and then a letter for the group.
    pub fn of(capacity: u64, items: &str) -> Self {
        let row = |item: &str| {
            let (size, group) = item.split_at(item.find(char::is_alphabetic).unwrap_or(item.len()));
            json!({"size": size, "group": group})
        };
        Self::new(capacity, items.split_whitespace().map(row).collect())
    }

    /// Changes the value at a JSON pointer into the certificate.
    #[track_caller]
    pub fn edit(&self, pointer: &str, change: impl FnOnce(&mut Value)) -> Self {
        let mut case = self.clone();
        change(case.certificate.pointer_mut(pointer).expect(pointer));
        case
    }

    #[track_caller]
    pub fn set(&self, pointer: &str, value: impl Into<Value>) -> Self {
        self.edit(pointer, |old| *old = value.into())
    }

    #[track_caller]
    pub fn push(&self, pointer: &str, value: impl Into<Value>) -> Self {
        self.edit(pointer, |list| list.as_array_mut().unwrap().push(value.into()))
    }

    #[track_caller]
    pub fn remove(&self, pointer: &str, index: usize) -> Self {
        self.edit(pointer, |list| drop(list.as_array_mut().unwrap().remove(index)))
    }

    pub fn claim(&self, bins: usize, rule: &str) -> Self {
        self.set("/lower_bound", json!({"bins": bins, "proof": {"rule": rule}}))
    }

    pub fn search(&self, bins: usize, tables: Value, nodes: Value) -> Self {
        let proof = json!({"rule": "search", "tables": tables, "nodes": nodes});
        self.set("/lower_bound", json!({"bins": bins, "proof": proof}))
    }

    pub fn texts(&self) -> [Vec<u8>; 2] {
        [&self.instance, &self.certificate].map(|value| serde_json::to_vec(value).unwrap())
    }

    pub fn under(&self, demand: &Demand) -> Result<Verdict, Error> {
        let [instance, certificate] = self.texts();
        check(&instance, &certificate, demand)
    }

    pub fn verdict(&self) -> Result<Verdict, Error> {
        self.under(&Demand::default())
    }

    #[track_caller]
    pub fn accepted(&self) -> Verdict {
        match self.verdict() {
            Ok(verdict) => verdict,
            Err(error) => panic!("{error}\n{}\n{}", self.instance, self.certificate),
        }
    }

    /// Expects a rejection under `rule` whose message has `words` in it.
    #[track_caller]
    pub fn rejected(&self, rule: &str, words: &str) {
        assert_rejected(self.verdict(), rule, words);
    }
}

#[track_caller]
pub fn assert_rejected(outcome: Result<Verdict, Error>, rule: &str, words: &str) {
    let error = outcome.expect_err(words);
    assert_eq!((error.kind(), error.rule()), (ErrorKind::Rejected, Some(rule)), "{error}");
    let message = error.to_string();
    assert!(message.contains(rule) && message.contains(words), "{message:?} lacks {words:?}");
}

#[track_caller]
pub fn assert_fails(outcome: Result<Verdict, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.expect_err(words);
    assert_eq!((error.kind(), error.rule()), (kind, None), "{error}");
    assert!(error.to_string().contains(words), "{error} lacks {words:?}");
}
