//! INSIKA: the TIM card that signs bookings and daily reports.
