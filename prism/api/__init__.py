"""What `import prism` offers to notebooks: the same results as the command line, able to draw themselves."""
