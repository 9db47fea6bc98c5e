//! SICCT: the network protocol of card terminals.
