//! JSON as people write it by hand, and as they like to read it.

use crate::InputError;
use serde_json::Value;
use std::collections::HashSet;
use std::fmt::Write;

pub(crate) fn parse(text: &str) -> Result<Value, InputError> {
    serde_json::from_str(&quote_unreadable_numbers(text)?).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        InputError::new(
            format!("line {}, column {}", error.line(), error.column()),
            format!("is not valid JSON ({cause})"),
            "Look for a missing or extra comma, bracket or straight double quote. Decimals take a point.",
        )
    })
}

/// Quotes `NaN`, `Infinity` and `1e999`, so that the check of fields can name the one that holds
/// them. Also refuses a key given twice, of which the parser would silently keep the last.
fn quote_unreadable_numbers(text: &str) -> Result<String, InputError> {
    let mut quoted = String::with_capacity(text.len());
    let mut open_objects: Vec<HashSet<&str>> = Vec::new();
    let mut rest = text.trim_start_matches('\u{feff}');
    while let Some(first) = rest.chars().next() {
        let in_word = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        let length = match first {
            '"' => string_length(rest),
            _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        let is_key = first == '"' && rest.trim_start().starts_with(':');
        if is_key && open_objects.last_mut().is_some_and(|keys| !keys.insert(token)) {
            let place = format!("line {}", quoted.matches('\n').count() + 1);
            return Err(InputError::new(place, format!("{token} is given twice"), "Keep one of the two."));
        }
        match first {
            '{' => open_objects.push(HashSet::new()),
            '}' => drop(open_objects.pop()),
            _ => {}
        }
        if token.parse::<f64>().is_ok_and(|number| !number.is_finite()) {
            quoted.extend(["\"", token, "\""]);
        } else {
            quoted.push_str(token);
        }
    }
    Ok(quoted)
}

fn string_length(text: &str) -> usize {
    let mut escaped = false;
    let close = text.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    close.map_or(text.len(), |index| index + 2)
}

/// Indented JSON in which whatever is short, such as a point of a table, stays on one line.
pub(crate) fn format(value: &Value) -> String {
    let mut text = String::new();
    write_value(&mut text, value, 0);
    text + "\n"
}

fn write_value(text: &mut String, value: &Value, indent: usize) {
    let (brackets, members): (_, Vec<(Option<&String>, &Value)>) = match value {
        Value::Array(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
        Value::Object(members) => (['{', '}'], members.iter().map(|(key, item)| (Some(key), item)).collect()),
        _ => return text.push_str(&value.to_string()),
    };
    let inline = members.len() <= 5 && members.iter().all(|(_, item)| !item.is_array() && !item.is_object());
    text.push(brackets[0]);
    for (index, (key, item)) in members.iter().enumerate() {
        let comma = if index > 0 { "," } else { "" };
        let _ = match inline {
            true => write!(text, "{comma}{}", if index > 0 { " " } else { "" }),
            false => write!(text, "{comma}\n{:1$}", "", indent + 2),
        };
        if let Some(key) = key {
            let _ = write!(text, "{}: ", Value::from(key.as_str()));
        }
        write_value(text, item, indent + 2);
    }
    if !inline {
        let _ = write!(text, "\n{:1$}", "", indent);
    }
    text.push(brackets[1]);
}
