"""Where vertices, edges and clusters go on the page. Plots and the viewer share it."""
