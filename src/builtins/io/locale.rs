//! The handles of locales, and the one in use. See `standard/locale.pl`.

use crate::builtins::arguments::{Held, Kind, Natural, Out, Text};
use crate::error::Throw;
use crate::io::format::Locale;
use crate::term::Handle;

impl Kind for Locale {
    const NAME: &'static str = "locale";
}

builtins! {
    #[name = "$locale_new"]
    fn new(m: &mut Machine, point: Text, separator: Text, groups: Vec<Natural>, repeats: bool, locale: Out) -> Outcome {
        let groups: Vec<usize> = groups.into_iter().map(|size| size.0).collect();
        if groups.contains(&0) {
            return Err(Throw::domain("digit_group_size", 0));
        }
        let bytes = point.len() + separator.len() + size_of_val(&*groups);
        let handle = Handle::new(Locale { decimal_point: point.into(), separator: separator.into(), groups, repeats });
        handle.grow(bytes);
        locale.unify(m, handle)
    }

    #[name = "$locale_parts"]
    fn parts(m: &mut Machine, locale: Held<Locale>, point: Out, separator: Out, groups: Out, repeats: Out) -> Outcome {
        Ok(point.unify(m, &*locale.decimal_point)?
            && separator.unify(m, &*locale.separator)?
            && groups.unify(m, locale.groups.clone())?
            && repeats.unify(m, locale.repeats)?)
    }

    #[name = "$locale_use"]
    fn set_current(m: &mut Machine, locale: Held<Locale>) -> Outcome {
        *m.program().state.locale.lock() = Some(locale.handle().clone());
        Ok(true)
    }

    #[name = "$locale_in_use"]
    fn current(m: &mut Machine, locale: Out) -> Outcome {
        let Some(current) = m.program().state.locale.lock().clone() else { return Ok(false) };
        locale.unify(m, current)
    }
}
