"""What if the inputs were different?"""
