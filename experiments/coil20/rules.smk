rule coil20:
    """Tables 10 and 11, and Figures 7 and 8."""
    input:
        declare(
            "coil20",
            table10_recognition=["table10", "coil20_subsets"],
            table11_recognition_sensitivity=["table11"],
            figure7_recognition=["table10"],
            figure8_skeletons=["figure8"],
        ),
