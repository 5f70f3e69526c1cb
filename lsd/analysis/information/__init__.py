"""What is it worth to wait, or to know beforehand?"""
