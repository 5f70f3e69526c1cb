"""What should we build, what would make us add more, and why not something else?"""
