//! The `%` directives of `format_time/3`.

use std::fmt::Write;

use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

use super::Moment;

impl Moment {
    /// `template` with its directives replaced. `%Z` is `zone_name`, if there is one.
    pub(crate) fn format(&self, template: &str, zone_name: Option<&str>) -> Result<String, jiff::Error> {
        let mut plain = String::with_capacity(template.len());
        self.simplify(template, zone_name, &mut plain);
        BrokenDownTime::from(&self.near)
            .to_string_with_config(&Config::new().custom(PosixCustom::new()), plain)
    }

    /// Appends a template in which the directives that jiff lacks, or would get wrong, are filled in.
    fn simplify(&self, mut template: &str, zone_name: Option<&str>, out: &mut String) {
        while let Some((text, rest)) = template.split_once('%') {
            let (flags, rest) = rest.split_at(
                rest.find(|c: char| !c.is_ascii_digit() && !"-_^#:.".contains(c)).unwrap_or(rest.len()),
            );
            // `E` and `O` ask for a locale's other eras and digits. The C locale has none.
            let mut chars = rest.strip_prefix(['E', 'O']).unwrap_or(rest).chars();
            let (letter, is_far) = (chars.next(), self.cycles != 0);
            template = chars.as_str();
            out.push_str(text);
            let _ = match letter {
                Some('f') if flags.is_empty() => write!(out, "%6f"),
                Some('Z') if let Some(name) = zone_name => write!(out, "{}", name.replace('%', "%%")),
                Some(letter @ ('+' | 'c')) if is_far || letter == '+' => {
                    self.simplify("%a %b %e %T %Y", None, out);
                    Ok(())
                }
                Some('F') if is_far => write!(out, "{}-%m-%d", self.year()),
                Some('Y') if is_far => write!(out, "{}", self.year()),
                Some('C') if is_far => write!(out, "{}", self.year() / 100),
                Some('G') if is_far => {
                    write!(out, "{}", self.real_year(self.near.date().iso_week_date().year()))
                }
                Some('s') if is_far => write!(out, "{}", self.since_1970().as_secs()),
                Some(letter) => write!(out, "%{flags}{letter}"),
                None => write!(out, "%"),
            };
        }
        out.push_str(template);
    }
}
