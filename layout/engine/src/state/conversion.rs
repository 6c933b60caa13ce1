//! The small working types to and from their stored ones.
//!
//! Each conversion names every field and variant, so that one which is added cannot be left out unnoticed.

use greenbar_input::WarningTopic;
use greenbar_page::{Direction, Duplex, Length};

use super::stored::{
    StoredCarriage, StoredCounters, StoredDepths, StoredParagraphDirection, StoredProgress, StoredSheetPosition,
    StoredSides, StoredTopic,
};
use crate::carriage::{Carriage, PageDepths};
use crate::finish::SheetPosition;
use crate::paginator::PageProgress;
use crate::place::WriteCounters;

/// Converts both ways between two enums whose variants have the same names.
macro_rules! same_variants {
    ($working:ident, $stored:ident: $($variant:ident),+) => {
        impl From<$working> for $stored {
            fn from(working: $working) -> $stored {
                match working {
                    $($working::$variant => $stored::$variant,)+
                }
            }
        }

        impl From<$stored> for $working {
            fn from(stored: $stored) -> $working {
                match stored {
                    $($stored::$variant => $working::$variant,)+
                }
            }
        }
    };
}

same_variants!(PageProgress, StoredProgress: Untouched, Started, Used, CaseOutput);
same_variants!(Duplex, StoredSides: No, Yes, Tumble);
same_variants!(Direction, StoredParagraphDirection: LeftToRight, RightToLeft);
same_variants!(WarningTopic, StoredTopic: Rounded, Truncated, Unprintable, TimeDetail, Cut, OffPage, Ignored, RuleLost, Century, TextOrder);

impl From<SheetPosition> for StoredSheetPosition {
    fn from(SheetPosition { filled, duplex }: SheetPosition) -> Self {
        Self { filled, duplex: duplex.into() }
    }
}

impl From<StoredSheetPosition> for SheetPosition {
    fn from(StoredSheetPosition { filled, duplex }: StoredSheetPosition) -> Self {
        Self { filled, duplex: duplex.into() }
    }
}

impl From<PageDepths> for StoredDepths {
    fn from(PageDepths { length, overflow }: PageDepths) -> Self {
        Self { length: length.0, overflow: overflow.0 }
    }
}

impl From<StoredDepths> for PageDepths {
    fn from(StoredDepths { length, overflow }: StoredDepths) -> Self {
        Self { length: Length(length), overflow: Length(overflow) }
    }
}

impl From<Carriage> for StoredCarriage {
    fn from(carriage: Carriage) -> Self {
        let Carriage { page, line, y, overflow, line_height, depths, file_depths, fresh } = carriage;
        Self {
            page,
            line,
            y: y.0,
            overflow,
            line_height: line_height.0,
            depths: depths.into(),
            file_depths: file_depths.into(),
            fresh,
        }
    }
}

impl From<StoredCarriage> for Carriage {
    fn from(stored: StoredCarriage) -> Self {
        let StoredCarriage { page, line, y, overflow, line_height, depths, file_depths, fresh } = stored;
        Self {
            page,
            line,
            y: Length(y),
            overflow,
            line_height: Length(line_height),
            depths: depths.into(),
            file_depths: file_depths.into(),
            fresh,
        }
    }
}

impl From<WriteCounters> for StoredCounters {
    fn from(WriteCounters { writes, uncounted_pages, direction }: WriteCounters) -> Self {
        Self { writes, uncounted_pages, direction: direction.map(Into::into) }
    }
}

impl From<StoredCounters> for WriteCounters {
    fn from(StoredCounters { writes, uncounted_pages, direction }: StoredCounters) -> Self {
        Self { writes, uncounted_pages, direction: direction.map(Into::into) }
    }
}
