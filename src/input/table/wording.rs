//! Phrases that messages share.

/// A user's text in quotes, cut short and with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    format!("{short:?}")
}

/// A remedy that names an option.
pub(crate) fn add(option: &str, when: &str) -> String {
    format!("Add \",{option}\" after the file name {when}.")
}

/// `a, b and c`, cut short after six.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > 6 => format!("{} and {} more", items[..5].join(", "), items.len() - 5),
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}
