"""INSIKA, as the TIM interface documentation V.2.1.0 describes it."""
