rule speed:
    """Table 13."""
    input:
        declare("speed", table13_speed=["speed_priority", "speed_courses"]),
