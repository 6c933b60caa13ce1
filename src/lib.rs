//! Greenbar runs IBM i printer files unchanged.
