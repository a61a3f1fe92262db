//! Small changes to a certificate or an instance that keep its structure.

use serde_json::{Value, json};

use crate::small::Small;
use crate::wide::Wide;

/// Numbers at which a checker's arithmetic could wrap.
const EDGES: [u64; 6] = [0, 1 << 31, 1 << 32, (1 << 40) - 1, 1 << 63, u64::MAX];

/// Changes one value somewhere inside a JSON value.
pub fn mutate(value: &mut Value, choose: &mut impl FnMut(usize) -> usize) {
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            // A changed string or a lost key seldom gets past the format, so most changes go deeper.
            let mut draw = || fields.iter().nth(choose(fields.len())).unwrap();
            let draws = [draw(), draw(), draw()];
            let key = draws.iter().find(|field| !field.1.is_string()).unwrap_or(&draws[0]).0.clone();
            match choose(32) {
                1 => drop(fields.remove(&key)),
                2..8 if fields.contains_key("steps") => drop(fields.insert("grid".into(), choose(40).into())),
                2..4 if fields.contains_key("pivot") => drop(fields.insert("table".into(), choose(3).into())),
                2..4 if fields.contains_key("nodes") => drop(fields.insert("omit".into(), json!([choose(8)]))),
                _ => mutate(&mut fields[&key], choose),
            }
        }
        Value::Array(members) if !members.is_empty() => {
            let (one, other) = (choose(members.len()), choose(members.len()));
            match choose(8) {
                1 => drop(members.remove(one)),
                2 => members.insert(other, members[one].clone()),
                3 => members.swap(one, other),
                4 => members.truncate(one),
                _ => mutate(&mut members[one], choose),
            }
        }
        Value::Array(members) => members.push(choose(12).into()),
        Value::Number(number) => {
            let old = number.as_u64().unwrap_or(0);
            let edge = EDGES[choose(EDGES.len())];
            let options = [old.wrapping_add(1), old.wrapping_sub(1), old / 2, choose(12) as u64, edge];
            *value = options[choose(options.len())].into();
        }
        Value::String(text) => {
            *text = ["0", "1/3", "7", "total-size", "largest-group", "search"][choose(6)].into();
        }
        _ => *value = json!({"table": choose(3)}),
    }
}

/// Makes an instance easier, so that its packings stay feasible and its lower bounds may turn false.
pub fn relax(small: &mut Small, choose: &mut impl FnMut(usize) -> usize) {
    let item = choose(small.items.len().max(1));
    match (choose(5), small.items.get_mut(item)) {
        (0, Some(item)) => item.0 = item.0.saturating_sub(1),
        (1, Some(item)) => item.0 = item.0 * choose(8) as u128 / 8,
        (2, Some(item)) => item.1 = None,
        (3, _) => small.capacity += small.capacity / 8,
        _ => small.capacity += 1,
    }
}

/// The same for the whole model.
pub fn relax_wide(wide: &mut Wide, choose: &mut impl FnMut(usize) -> usize) {
    let (kind, row) = (choose(wide.kinds.len()), choose(wide.rows.len().max(1)));
    let (kind, row) = (&mut wide.kinds[kind], wide.rows.get_mut(row));
    let resource = choose(kind.capacity.len());
    match (choose(9), row) {
        (0, Some(row)) => row.size[resource] = row.size[resource].saturating_sub(1),
        (1, Some(row)) => row.size[resource] = row.size[resource] * choose(8) as u128 / 8,
        (2, Some(row)) => row.group = None,
        (3, _) => wide.limits.iter_mut().for_each(|limit| *limit += choose(2)),
        (4, _) => wide.items_per_bin = wide.items_per_bin.map(|most| most + 1),
        (5, _) => wide.kerf /= 2,
        (6, _) => kind.supply = kind.supply.map(|supply| supply + 1),
        (7, _) => kind.cost -= u128::from(kind.cost > 1),
        _ => kind.capacity[resource] += 1 + kind.capacity[resource] / 8 * choose(2) as u128,
    }
}
