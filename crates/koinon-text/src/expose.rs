//! Shares a crate's private methods with koinon's other crates, but not with its users.

/// Declares for each type a trait, whose methods call the private ones of the same names. Only a crate
/// that imports that trait can call them.
#[macro_export]
macro_rules! expose {
    ($($trait:ident for $type:ty {
        $(fn $name:ident $(<$life:lifetime $(, $generic:ident: $bound:path)?>)?
            ($($argument:ident: $kind:ty),*) $(-> $output:ty)?;)*
    })*) => {$(
        /// Each method is described where its type defines it.
        #[allow(missing_docs)]
        pub trait $trait: Sized {
            $(fn $name $(<$life $(, $generic: $bound)?>)? ($($argument: $kind),*) $(-> $output)?;)*
        }

        impl $trait for $type {
            $(fn $name $(<$life $(, $generic: $bound)?>)? ($($argument: $kind),*) $(-> $output)? {
                Self::$name($($argument),*)
            })*
        }
    )*};
}
